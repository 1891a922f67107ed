#include "base/text.hpp"

#include <algorithm>

#include "base/errors.hpp"

namespace coevo {
namespace {

unsigned byte_at(std::string_view bytes, std::size_t index) {
    return static_cast<unsigned char>(bytes[index]);
}

void append_utf8(std::string& text, unsigned code) {
    const int tail = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    constexpr unsigned lead[] = {0, 0xc0, 0xe0, 0xf0};
    text += static_cast<char>(lead[tail] | (code >> (6 * tail)));
    for (int k = tail - 1; k >= 0; --k) text += static_cast<char>(0x80 | ((code >> (6 * k)) & 63));
}

/// The length of the UTF-8 sequence at `at`; 0 if there is no valid one.
std::size_t sequence_length(std::string_view bytes, std::size_t at) {
    const unsigned lead = byte_at(bytes, at);
    if (lead < 0x80) return 1;
    const std::size_t length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    if (lead < 0xc2 || lead > 0xf4 || at + length > bytes.size()) return 0;
    unsigned code = lead & (0xffU >> (length + 1));
    for (std::size_t k = 1; k < length; ++k) {
        if ((byte_at(bytes, at + k) & 0xc0) != 0x80) return 0;
        code = (code << 6) | (byte_at(bytes, at + k) & 63);
    }
    constexpr unsigned least[] = {0, 0, 0x80, 0x800, 0x10000};
    const bool surrogate = code >= 0xd800 && code < 0xe000;
    return code < least[length] || code > 0x10ffff || surrogate ? 0 : length;
}

/// `width` is 2 for UTF-16 and 4 for UTF-32.
std::string from_wide(std::string_view bytes, std::size_t width, bool big_endian) {
    const auto unit = [&](std::size_t at) {
        unsigned code = 0;
        for (std::size_t k = 0; k < width; ++k)
            code = (code << 8) | byte_at(bytes, at + (big_endian ? k : width - 1 - k));
        return code;
    };
    std::string text;
    for (std::size_t at = 0; at + width <= bytes.size(); at += width) {
        unsigned code = unit(at);
        if ((code >> 10) == 0x36 && at + 2 * width <= bytes.size() &&
            (unit(at + width) >> 10) == 0x37) {
            at += width;
            code = 0x10000 + ((code & 0x3ff) << 10) + (unit(at) & 0x3ff);
        }
        append_utf8(text, code > 0x10ffff || (code >> 11) == 0x1b ? 0xfffd : code);
    }
    if (bytes.size() % width != 0) append_utf8(text, 0xfffd);
    return text;
}

std::string widened_to_utf8(std::string_view bytes) {
    using namespace std::string_view_literals;
    if (bytes.starts_with("\xff\xfe\0\0"sv)) return from_wide(bytes, 4, false);
    if (bytes.starts_with("\0\0\xfe\xff"sv)) return from_wide(bytes, 4, true);
    if (bytes.starts_with("\xff\xfe")) return from_wide(bytes, 2, false);
    if (bytes.starts_with("\xfe\xff")) return from_wide(bytes, 2, true);
    // UTF-16 with no mark: every format starts with ASCII, so every other byte is zero.
    if (bytes.size() < 4) return {};
    if (bytes[0] != 0 && bytes[1] == 0 && bytes[3] == 0) return from_wide(bytes, 2, false);
    if (bytes[1] != 0 && bytes[0] == 0 && bytes[2] == 0) return from_wide(bytes, 2, true);
    return {};
}

}  // namespace

std::string decode_text(std::string_view bytes, const std::string& name) {
    const std::string converted = widened_to_utf8(bytes);
    if (!converted.empty()) bytes = converted;
    while (bytes.starts_with("\xef\xbb\xbf")) bytes.remove_prefix(3);
    if (bytes.ends_with('\x1a')) bytes.remove_suffix(1);

    std::string text;
    text.reserve(bytes.size());
    for (std::size_t at = 0; at < bytes.size();) {
        const unsigned byte = byte_at(bytes, at);
        if (byte == 0) {
            const auto line = std::count(text.begin(), text.end(), '\n') + 1;
            throw InputError(name + ":" + std::to_string(line) +
                             ": holds a zero byte, so it is not text; unpack it if it is packed");
        }
        if (byte == '\r') {
            text += '\n';
            const std::string_view rest = bytes.substr(at);
            at += rest.starts_with("\r\r\n") ? 3 : rest.starts_with("\r\n") ? 2 : 1;
        } else if (byte < 0x80) {
            text += bytes[at++];
        } else if (const std::size_t length = sequence_length(bytes, at)) {
            text += bytes.substr(at, length);
            at += length;
        } else {
            append_utf8(text, byte);  // Latin-1
            ++at;
        }
    }
    return text;
}

std::string printable(std::string_view text) {
    std::string safe;
    for (std::size_t at = 0; at < text.size();) {
        const unsigned byte = byte_at(text, at);
        const std::size_t length = sequence_length(text, at);
        const bool c0 = (byte < 0x20 && byte != '\n' && byte != '\t') || byte == 0x7f;
        const bool c1 = length == 2 && byte == 0xc2 && byte_at(text, at + 1) < 0xa0;
        if (length == 0 || c0 || c1) {
            safe += {'\\', 'x', "0123456789abcdef"[byte >> 4], "0123456789abcdef"[byte & 15]};
            ++at;
        } else {
            safe += text.substr(at, length);
            at += length;
        }
    }
    return safe;
}

}  // namespace coevo
