// Writes JSON text directly, because a JSON library would pass our exact decimals through binary floating point.
#pragma once

#include "mapping/core/value.hpp"

#include <concepts>

namespace mapping {

/// For text that is null where there is none.
inline Value unless_empty(const std::string& text) { return text.empty() ? Value{} : Value{text}; }

class JsonWriter {
public:
    /// Opens an object or array: the outermost, an array's element, or with a key a member.
    JsonWriter& object() { return open('{', '}'); }
    JsonWriter& array() { return open('[', ']'); }
    JsonWriter& object(std::string_view name) { return key(name).object(); }
    JsonWriter& array(std::string_view name) { return key(name).array(); }
    JsonWriter& end();

    /// A byte that is not part of a UTF-8 character is spelled \xNN.
    JsonWriter& add(std::string_view text);
    JsonWriter& add(const std::string& text) { return add(std::string_view{text}); }
    JsonWriter& add(const char* text) { return add(std::string_view{text}); }
    JsonWriter& add(const Value& value);
    JsonWriter& add(bool flag) { return literal(flag ? "true" : "false"); }
    JsonWriter& add(std::integral auto number) { return literal(std::to_string(number)); }

    template <class T> JsonWriter& add(std::string_view name, const T& value) { return key(name).add(value); }

    /// Closes whatever is open.
    std::string finish();

private:
    JsonWriter& open(char opening, char closing);
    JsonWriter& key(std::string_view name);
    JsonWriter& literal(std::string_view text);

    std::string text_;
    std::string closers_;
    bool needs_comma_ = false;
};

} // namespace mapping
