#include "llm/http/response.hpp"

#include "llm/lines.hpp"
#include "llm/responder.hpp"

namespace coevo::llm {
namespace {

constexpr std::size_t quoted_bytes = 4000;

bool starts_event(std::string_view line) {
    const std::size_t colon = line.find(':');
    return colon != std::string_view::npos &&
           is_one_of(line.substr(0, colon), {"", "data", "event", "id", "retry"});
}

}  // namespace

bool ResponseReader::wants_more() const {
    return !response_.ended && !response_.error && !response_.damaged && !response_.oversized;
}

bool ResponseReader::feed(std::string_view bytes) {
    response_.beginning += bytes.substr(0, quoted_bytes - response_.beginning.size());
    for (const char c : bytes) {
        if (!wants_more()) break;
        if (c == '\r' || (c == '\n' && !after_return_)) end_line();
        if (c != '\r' && c != '\n') line_ += c;
        after_return_ = c == '\r';
        const std::size_t held = response_.text.size() + response_.reasoning.size();
        response_.oversized = held + line_.size() + data_.size() > largest_reply;
    }
    return wants_more();
}

Response ResponseReader::finish() {
    if (wants_more()) end_line();
    if (wants_more() && form_ == Form::events) end_event();
    if (wants_more() && form_ == Form::document) response_.ended = read_message(data_, response_);
    return std::move(response_);
}

void ResponseReader::end_line() {
    std::string_view line = line_;
    if (form_ == Form::unknown && line.starts_with("\xef\xbb\xbf")) line.remove_prefix(3);
    line = trim(line);
    if (form_ == Form::unknown && !line.empty() && line[0] != ':')
        form_ = starts_event(line) ? Form::events : Form::document;
    if (form_ == Form::document) data_.append(line).push_back('\n');
    if (form_ == Form::events) take_field(line);
    line_.clear();
}

void ResponseReader::take_field(std::string_view line) {
    if (line.empty()) return end_event();
    if (line.starts_with("error:")) {  // llama.cpp's own field.
        if (!read_message("{\"error\":" + std::string(line.substr(6)) + "}", response_))
            response_.error = ServiceError{.message = std::string(trim(line.substr(6)))};
        return;
    }
    // A gateway that fails mid-stream may write bare JSON.
    if (line.starts_with("data:"))
        line = trim(line.substr(5));
    else if (line[0] != '{')
        return;
    if (line == "[DONE]") {
        end_event();
        response_.ended = true;
    } else if (!line.empty() && (!data_.empty() || !read_message(line, response_))) {
        data_.append(line).push_back('\n');
    }
}

void ResponseReader::end_event() {
    if (!data_.empty() && !read_message(data_, response_)) response_.damaged = true;
    data_.clear();
}

}  // namespace coevo::llm
