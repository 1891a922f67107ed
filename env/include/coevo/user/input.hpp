#pragma once

#include <coevo/runtime.hpp>
#include <cstddef>
#include <limits>
#include <stdexcept>
#include <string>
#include <string_view>

namespace coevo {

/// What Input throws, as "file:line: cause".
struct COEVO_API ReadError : std::runtime_error {
    using std::runtime_error::runtime_error;
    ~ReadError() override;
};

/// Reads a text word by word. `#` starts a comment. `what` names the value in error messages.
class COEVO_API Input {
public:
    /// Both views must outlive the Input. Each character of `marks` is a word of its own.
    Input(std::string_view text, std::string_view file, std::string_view marks = {});

    /// Characters that separate words besides white space, such as ",;".
    void separate_by(std::string_view separators);

    int integer(std::string_view what, int low = std::numeric_limits<int>::min(),
                int high = std::numeric_limits<int>::max());
    long long long_integer(std::string_view what, long long low, long long high);
    /// Always finite.
    double real(std::string_view what, double low = std::numeric_limits<double>::lowest(),
                double high = std::numeric_limits<double>::max());
    std::string word(std::string_view what);
    /// What is left of the current line, without white space at its ends.
    std::string rest_of_line();

    /// Takes the next word if it is `keyword`.
    bool accept(std::string_view keyword);
    void expect(std::string_view keyword);
    bool at_end();
    void expect_end();

    /// Refuses the file, naming the line of the word that was read last.
    [[noreturn]] void fail(std::string_view cause) const;

private:
    /// The length of the separator or comment that begins here.
    std::size_t gap_at(std::size_t place) const;
    std::string_view peek();
    std::string_view take(std::string_view what);

    std::string_view text_;
    std::string_view file_;
    std::string_view marks_;
    std::string separators_;
    std::size_t next_ = 0;
    std::size_t last_ = 0;
};

}  // namespace coevo
