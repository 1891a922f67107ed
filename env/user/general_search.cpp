#include "env/user/general_search.hpp"

#include <utility>

#include "base/files.hpp"

namespace coevo::user {
namespace {

std::string text_of(const char* file) {
    return read_file(resource_dir() / "data" / "general" / file);
}

std::string fill_in(std::string text, const Component& component, int index) {
    const std::string signature =
        component.result + " " + component.function + "(" + component.parameters + ")";
    for (const auto& [mark, value] : {std::pair<std::string, std::string>{"<SIGNATURE>", signature},
                                      {"<NAME>", component.name},
                                      {"<INDEX>", std::to_string(index)}})
        for (std::size_t at = text.find(mark); at != std::string::npos; at = text.find(mark, at))
            text.replace(at, mark.size(), value);
    return text;
}

}  // namespace

std::string general_grammar(const Component& component, int index) {
    return fill_in(text_of("operator.grammar"), component, index);
}

SeedOperator general_seed(const Component& component, int index) {
    return {"general-annealing", fill_in(text_of("seed.txt"), component, index)};
}

std::string general_tools() {
    return text_of("tools.md");
}

}  // namespace coevo::user
