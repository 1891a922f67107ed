#include "llm/outline.hpp"

#include <algorithm>

#include "llm/lines.hpp"

namespace coevo::llm {
namespace {

using View = std::string_view;

class Outliner {
public:
    explicit Outliner(View source) : tokens_(cpp_tokens(source)) {}

    std::vector<Declaration> all() {
        std::vector<Declaration> found;
        while (more()) {
            const char* begin = text().data();
            while (more() && tokens_[at_].kind == CppToken::comment) ++at_;
            Declaration declaration;
            const char* code = more() ? text().data() : consumed();
            if (more()) read(declaration);
            declaration.code = between(code, consumed());
            if (more() && tokens_[at_].kind == CppToken::comment &&
                !contains(between(consumed(), text().data()), "\n"))
                ++at_;
            declaration.whole = between(begin, consumed());
            found.push_back(declaration);
        }
        return found;
    }

private:
    bool more() const { return at_ < tokens_.size(); }
    View text(std::size_t ahead = 0) const {
        return at_ + ahead < tokens_.size() ? tokens_[at_ + ahead].text : View();
    }
    const char* consumed() const { return end_of(tokens_[at_ - 1].text); }

    /// Moves past the bracket at the cursor and its match; false when there is no match.
    bool skip(View open, View close) {
        for (int depth = 0; more();) {
            depth += static_cast<int>(text() == open) - static_cast<int>(text() == close);
            if (open == "<" && text() == ">>") depth -= 2;
            ++at_;
            if (depth <= 0) return true;
        }
        return false;
    }

    void read_body(Declaration& declaration, const char* begin, const char* head_end) {
        const char* open = text().data();
        declaration.head = trim(between(begin, head_end != nullptr ? head_end : open));
        declaration.closed = skip("{", "}");
        declaration.body = between(open + 1, consumed() - (declaration.closed ? 1 : 0));
    }

    void read(Declaration& declaration) {
        if (tokens_[at_].kind == CppToken::directive) {
            declaration.kind = Declaration::directive;
            ++at_;
        } else if (is_one_of(text(), {"public", "protected", "private"}) && text(1) == ":") {
            declaration.kind = Declaration::access;
            declaration.name = text();
            at_ += 2;
        } else {
            read_statement(declaration);
        }
    }

    void read_statement(Declaration& declaration) {
        const char* begin = text().data();
        const char* initialisers = nullptr;
        bool scope = text() == "extern" && text(2) == "{";
        bool type = false, parameters = false, named = false, assigned = false;
        while (more()) {
            const CppToken token = tokens_[at_];
            const bool plain = !parameters && !assigned;
            if (token.text == ";") {
                ++at_;
                return;
            }
            if (token.text == "template" && text(1) == "<") {
                ++at_;
                skip("<", ">");
            } else if (token.text == "operator" && plain) {
                declaration.name = token.text;
                at_ += text(1) == "(" ? 3 : 1;
                while (more() && text() != "(") ++at_;
                at_ = std::min(at_, tokens_.size());
            } else if (is_one_of(token.text, {"__attribute__", "alignas", "decltype"})) {
                ++at_;
                if (text() == "(") skip("(", ")");
            } else if (token.text == "(") {
                parameters = named = true;
                skip("(", ")");
            } else if (token.text == "[") {
                skip("[", "]");
            } else if (token.text == "{") {
                const CppToken& before = tokens_[at_ > 0 ? at_ - 1 : 0];
                const bool member = initialisers != nullptr && before.kind == CppToken::word;
                if (assigned || member || !(parameters || scope || type)) {
                    skip("{", "}");
                    continue;
                }
                read_body(declaration, begin, initialisers);
                declaration.kind = parameters ? Declaration::function
                                   : scope    ? Declaration::scope
                                              : Declaration::type;
                if (declaration.kind != Declaration::type) return;
                assigned = named = true;
            } else {
                if (token.text == "=" && initialisers == nullptr) assigned = named = true;
                if (token.text == ":" && parameters && !assigned && initialisers == nullptr)
                    initialisers = token.text.data();
                if (token.text == ":" || token.text == "final") named = true;
                if (token.text == "namespace" && plain) {
                    scope = true;
                } else if (is_one_of(token.text, {"class", "struct", "union", "enum"})) {
                    type = type || plain;
                } else if (token.kind == CppToken::word && !named) {
                    declaration.name = token.text;
                }
                ++at_;
            }
        }
        declaration.closed = declaration.kind == Declaration::type && declaration.closed;
    }

    std::vector<CppToken> tokens_;
    std::size_t at_ = 0;
};

void collect_functions(View source, int depth, std::vector<Declaration>& functions) {
    for (const Declaration& declaration : outline(source)) {
        if (declaration.kind == Declaration::function) functions.push_back(declaration);
        if (declaration.kind == Declaration::scope && depth < 4)
            collect_functions(declaration.body, depth + 1, functions);
    }
}

bool signature_fits(const Declaration& function, const Component& component) {
    const View result = between(function.head.data(), function.name.data());
    const View parameters = between(end_of(function.name), end_of(function.head));
    const std::vector<CppToken> wanted = cpp_tokens(component.result);
    const auto commas = [](View text) { return std::count(text.begin(), text.end(), ','); };
    return !wanted.empty() && count_uses(result, wanted.back().text) > 0 &&
           count_uses(parameters, "FastEnv") > 0 &&
           commas(parameters) == commas(component.parameters);
}

}  // namespace

std::string bare_code(View source) {
    std::string code;
    for (const CppToken& token : cpp_tokens(source))
        if (token.kind != CppToken::comment && !token.text.starts_with("#include"))
            code.append(token.text).push_back(' ');
    return code;
}

int count_uses(View source, View identifier) {
    int count = 0;
    for (const CppToken& token : cpp_tokens(source))
        count += static_cast<int>(token.text == identifier);
    return count;
}

std::string rename(View source, View from, View to) {
    std::string result;
    const char* done = source.data();
    for (const CppToken& token : cpp_tokens(source)) {
        if (token.text != from) continue;
        result.append(between(done, token.text.data())).append(to);
        done = end_of(token.text);
    }
    return result.append(between(done, end_of(source)));
}

std::vector<Declaration> outline(View source) {
    return Outliner(source).all();
}

Declaration find_operator(View source, const Component& component) {
    std::vector<Declaration> functions;
    collect_functions(source, 0, functions);
    Declaration fitting;
    for (const Declaration& function : functions) {
        if (function.name == component.function) return function;
        if (!function.name.empty() && signature_fits(function, component)) fitting = function;
    }
    return fitting;
}

}  // namespace coevo::llm
