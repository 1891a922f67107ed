#pragma once

#include <coevo/user.hpp>
#include <sstream>
#include <string>

namespace coevo::test {

template <class Instance, Instance (*read)(Input&), void (*generate)(int, Rng&, std::ostream&)>
struct Reading {
    static Instance parsed(const std::string& text) {
        Input in(text, "file");
        Instance instance = read(in);
        in.expect_end();
        return instance;
    }

    /// Why the text is refused; empty if it is not.
    static std::string refusal(const std::string& text) {
        try {
            parsed(text);
        } catch (const ReadError& error) {
            return error.what();
        }
        return {};
    }

    static Instance generated(int size, Rng& rng) {
        std::ostringstream out;
        generate(size, rng, out);
        return parsed(out.str());
    }
};

}  // namespace coevo::test
