#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "core/writer.hpp"

namespace coevo::llm {

struct ServiceError {
    std::string labels;  ///< Its type, code and status words, in lower case.
    std::string message;
    std::string parameter;    ///< The field of the request that it is about.
    std::string details;      ///< JSON text.
    int status = 0;           ///< An HTTP status that the body names.
    std::string retry_delay;  ///< Such as "45.8s".
};

/// What a body says, in any of the protocols, streamed or not.
struct Response {
    std::string text;
    std::string reasoning;
    std::string refusal;  ///< The model's words, when it declines to answer.
    std::string finish_reason;
    Usage usage;  ///< All zero when none was reported.
    std::int64_t cache_writes = 0;
    std::optional<ServiceError> error;

    bool understood = false;  ///< Some part of it belongs to one of the protocols.
    bool ended = false;       ///< It is a whole document, or a stream with its end mark.
    bool damaged = false;     ///< An event of the stream is not JSON.
    bool oversized = false;
    bool from_ollama = false;
    std::string beginning;  ///< Its first bytes, to quote when it is not understood.
};

/// Adds one JSON document or stream event to the response. False when it is not JSON.
bool read_message(std::string_view json, Response& response);

/// Reads a body as it arrives, and tells JSON from server-sent events by the content, since
/// servers mislabel them. Takes any bytes, in pieces of any size, with bounded memory.
class ResponseReader {
public:
    /// False once further bytes would change nothing.
    bool feed(std::string_view bytes);
    Response finish();

private:
    bool wants_more() const;
    void end_line();
    void take_field(std::string_view line);
    void end_event();

    enum class Form { unknown, document, events };
    Form form_ = Form::unknown;
    std::string line_;
    std::string data_;  // The document, or an event that spans lines.
    bool after_return_ = false;
    Response response_;
};

}  // namespace coevo::llm
