#include "base/cpp_tokens.hpp"

#include <gmock/gmock.h>

#include <random>

namespace coevo {
namespace {

using testing::ElementsAre;

std::vector<std::string_view> texts(std::string_view source) {
    std::vector<std::string_view> all;
    for (const CppToken& token : cpp_tokens(source)) all.push_back(token.text);
    return all;
}

TEST(CppTokens, KeepOperatorsNumbersAndLiteralsWhole) {
    EXPECT_THAT(texts("a<<=b->c<=>-1'000u+.5e-3f"),
                ElementsAre("a", "<<=", "b", "->", "c", "<=>", "-", "1'000u", "+", ".5e-3f"));
    EXPECT_THAT(texts(R"-(u8R"x(a")//)x" L'\'' "/*" 0x1p+4)-"),
                ElementsAre(R"-(u8R"x(a")//)x")-", R"(L'\'')", "\"/*\"", "0x1p+4"));
    EXPECT_THAT(texts("#define A \\\n 1\nx/* y\n*/z// w"),
                ElementsAre("#define A \\\n 1", "x", "/* y\n*/", "z", "// w"));
}

TEST(CodeShape, IgnoresCommentsLayoutAndOwnNames) {
    const std::vector<std::pair<std::string, std::string>> pairs{
        {"int f(int a){return a;} // x", "#include <cmath>\nint g( int b )\n{ return b; }"},
        {"void f(Tour& t, Env* e) { for (int i : t) e->use(i); for (int i = 0, n = 3; i < n;) ++i; "
         "}",
         "void f(Tour& u, Env* v) { for (int a : u) v->use(a); for (int b = 0, c = 3; b < c;) ++b; "
         "}"},
        {"void f() { std::vector<std::pair<int, int>> v; int size = v.size(); auto& [a, b] = "
         "v[size]; }",
         "void f() { std::vector<std::pair<int, int> > w; int n = w.size(); auto& [x, y] = w[n]; "
         "}"},
        {"struct M { int get() { return g; } int g; }; int f() { M m; return m.g + m.get(); }",
         "struct N { int read() { return h; } int h; }; int f() { N n; return n.h + n.read(); }"},
        {"template <class T> T f(T a) { auto g = [&, k = 2](Tour& t) { return t[k]; }; return "
         "g(a); }",
         "template <class U> U f(U b) { auto h = [&, j = 2](Tour& s) { return s[j]; }; return "
         "h(b); }"},
        {"namespace { int a = 1, b; } int f() { return a + b; }",
         "namespace { int x = 1, y; } int f() { return x + y; }"},
        {"namespace n { int a; } int f() { using namespace n; return a + n::a; }",
         "namespace m { int x; } int f() { using namespace m; return x + m::x; }"},
        {"#define N 4\nenum K { a, b }; using V = int; V x = N + a;",
         "#define M 4\nenum L { c, d }; using W = int; W y = M + c;"},
    };
    for (const auto& [one, other] : pairs) EXPECT_EQ(code_shape(one), code_shape(other));
}

TEST(CodeShape, TellsOtherCallsConstantsAndVariablesApart) {
    const auto shape = [](const std::string& statement) {
        return code_shape("void f(Env& e, int a, int b) { int min = 0, max = 0; " + statement +
                          " }");
    };
    const std::vector<std::pair<std::string, std::string>> pairs{
        {"e.two_opt();", "e.or_opt();"},
        {"a = 3;", "a = 4;"},
        {"use(a - b);", "use(b - a);"},
        {"use(a * sqrt(b));", "use(a * log(b));"},
        {"use(a * M_PI);", "use(a * M_E);"},
        {"double x(a * M_PI);", "double x(a * M_E);"},
        {"V v{a * sqrt(b)};", "V v{a * log(b)};"},
        {"a = b ? a : b * sqrt(a);", "a = b ? a : b * log(a);"},
        {"if (a < b && b > floor(a)) {}", "if (a < b && b > ceil(a)) {}"},
        {"a = std::min(a, b);", "a = std::max(a, b);"},
        {"return sin(a);", "return cos(a);"},
        {"for (int a = 0;;) {} use(a);", "for (int c = 0;;) {} use(b);"},
        {"Tour t;", "Packing t;"},
    };
    for (const auto& [one, other] : pairs) EXPECT_NE(shape(one), shape(other)) << one;
}

TEST(CodeShape, TakesAnyBytes) {
    const std::vector<std::string> pieces{
        "(",    ")",       "{",     "}",     "[",         "]",         "<",  ">",   "a ",
        "int ", ",",       ";",     "=",     "*",         "#",         "\n", "R\"", "'",
        "::",   "struct ", "enum ", "auto ", "template ", "decltype ", ":"};
    std::mt19937 random(1);
    for (int trial = 0; trial < 3000; ++trial) {
        std::string source;
        for (int piece = 0; piece < 20; ++piece) source += pieces[random() % pieces.size()];
        EXPECT_EQ(code_shape(source), code_shape("/* */ " + source));
    }
}

}  // namespace
}  // namespace coevo
