#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <coevo/user/input.hpp>
#include <coevo/user/notation.hpp>

namespace coevo {
namespace {

constexpr std::string_view white_space = " \t\n\r\f\v";

std::string quote(std::string_view word) {
    constexpr std::size_t longest = 40;
    return "'" + std::string(word.substr(0, longest)) + (word.size() > longest ? "...'" : "'");
}

template <class Number>
void append(std::string& text, Number value) {
    std::array<char, 32> digits{};
    text.append(digits.data(), std::to_chars(digits.begin(), digits.end(), value).ptr);
}

template <class Number>
Number parse(const Input& in, std::string_view word, std::string_view what, Number low,
             Number high) {
    const bool plus = word.size() > 1 && word[0] == '+' && word[1] != '-';
    Number value{};
    const auto [end, error] = std::from_chars(word.begin() + (plus ? 1 : 0), word.end(), value);
    if (end != word.end() || !std::isfinite(static_cast<double>(value)))
        in.fail(std::string(what) + " is " + quote(word) + ", which is not a " +
                (std::is_integral_v<Number> ? "whole number" : "number"));
    if (error != std::errc() || value < low || value > high) {
        std::string cause = std::string(what) + " is " + quote(word) + ", outside ";
        append(cause, low);
        cause += "..";
        append(cause, high);
        in.fail(cause);
    }
    return value;
}

}  // namespace

ReadError::~ReadError() = default;

Input::Input(std::string_view text, std::string_view file, std::string_view marks)
    : text_(text), file_(file), marks_(marks) {}

void Input::separate_by(std::string_view separators) {
    separators_ = separators;
}

std::size_t Input::gap_at(std::size_t place) const {
    constexpr std::string_view no_break_space = "\xc2\xa0";
    if (place >= text_.size()) return 0;
    const char letter = text_[place];
    if (letter == '#') return std::min(text_.find('\n', place), text_.size()) - place;
    if (text_.substr(place).starts_with(no_break_space)) return no_break_space.size();
    const bool white = letter == ' ' || (letter >= '\t' && letter <= '\r');
    return white || separators_.find(letter) != std::string::npos ? 1 : 0;
}

std::string_view Input::peek() {
    while (const std::size_t gap = gap_at(next_)) next_ += gap;
    const auto is_mark = [&](char letter) { return marks_.find(letter) != std::string::npos; };
    if (next_ < text_.size() && is_mark(text_[next_])) return text_.substr(next_, 1);
    std::size_t end = next_;
    while (end < text_.size() && gap_at(end) == 0 && !is_mark(text_[end])) ++end;
    return text_.substr(next_, end - next_);
}

std::string_view Input::take(std::string_view what) {
    const std::string_view word = peek();
    if (word.empty()) fail("the file ends where " + std::string(what) + " should follow");
    last_ = next_;
    next_ += word.size();
    return word;
}

int Input::integer(std::string_view what, int low, int high) {
    return static_cast<int>(long_integer(what, low, high));
}

long long Input::long_integer(std::string_view what, long long low, long long high) {
    return parse(*this, take(what), what, low, high);
}

double Input::real(std::string_view what, double low, double high) {
    return parse(*this, take(what), what, low, high);
}

std::string Input::word(std::string_view what) {
    return std::string(take(what));
}

std::string Input::rest_of_line() {
    const std::size_t end = std::min(text_.find('\n', next_), text_.size());
    std::string_view line = text_.substr(next_, end - next_);
    last_ = next_;
    next_ = std::min(end + 1, text_.size());
    line.remove_prefix(std::min(line.find_first_not_of(white_space), line.size()));
    return std::string(line.substr(0, line.find_last_not_of(white_space) + 1));
}

bool Input::accept(std::string_view keyword) {
    if (peek() != keyword) return false;
    take(keyword);
    return true;
}

void Input::expect(std::string_view keyword) {
    if (accept(keyword)) return;
    fail("expected " + quote(keyword) + ", but found " + quote(take(quote(keyword))));
}

bool Input::at_end() {
    return peek().empty();
}

void Input::expect_end() {
    if (!at_end()) fail("expected the end of the file, but found " + quote(take("the end")));
}

void Input::fail(std::string_view cause) const {
    const auto line = 1 + std::count(text_.begin(), text_.begin() + last_, '\n');
    throw ReadError(std::string(file_) + ":" + std::to_string(line) + ": " + std::string(cause));
}

void user::append_integer(std::string& text, long long value) {
    append(text, value);
}

void user::append_real(std::string& text, double value) {
    if (!std::isfinite(value)) throw std::domain_error("the solution holds NaN or infinity");
    append(text, value);
}

}  // namespace coevo
