#include "mapping/documents/json_writer.hpp"

#include "mapping/core/text.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace mapping {

JsonWriter& JsonWriter::literal(std::string_view text) {
    if (needs_comma_) {
        text_ += ',';
    }
    text_ += text;
    needs_comma_ = true;
    return *this;
}

JsonWriter& JsonWriter::open(char opening, char closing) {
    literal({&opening, 1});
    closers_ += closing;
    needs_comma_ = false;
    return *this;
}

JsonWriter& JsonWriter::end() {
    text_ += closers_.back();
    closers_.pop_back();
    needs_comma_ = true;
    return *this;
}

JsonWriter& JsonWriter::key(std::string_view name) {
    add(name);
    text_ += ':';
    needs_comma_ = false;
    return *this;
}

JsonWriter& JsonWriter::add(std::string_view text) {
    literal("\"");
    const auto* special =
        std::ranges::find_if(text, [](unsigned char c) { return c < 0x20 || c >= 0x7F || c == '"' || c == '\\'; });
    text_.append(text.begin(), special);
    text = {special, text.end()};
    while (!text.empty()) {
        const auto byte = static_cast<unsigned char>(text.front());
        const std::size_t length = byte < 0x80 ? 1 : utf8_length(text);
        if (length == 0) {
            text_ += fmt::format("\\\\x{:02X}", byte);
        } else if (byte < 0x20 || byte == 0x7F) {
            text_ += fmt::format("\\u{:04x}", byte);
        } else {
            text_.append(byte == '"' || byte == '\\' ? 1 : 0, '\\').append(text, 0, length);
        }
        text.remove_prefix(std::max<std::size_t>(length, 1));
    }
    text_ += '"';
    return *this;
}

JsonWriter& JsonWriter::add(const Value& value) {
    if (const auto* number = std::get_if<Decimal>(&value)) {
        return literal(number->str());
    }
    if (const auto* text = std::get_if<std::string>(&value)) {
        return add(*text);
    }
    if (const auto* names = std::get_if<Names>(&value)) {
        array();
        for (const auto& name : *names) {
            add(name);
        }
        return end();
    }
    return literal("null");
}

std::string JsonWriter::finish() {
    while (!closers_.empty()) {
        end();
    }
    return std::move(text_);
}

} // namespace mapping
