// Small string helpers, and the one place where foreign bytes become safe text.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace mapping {

std::string_view trim(std::string_view text);
std::string lower(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);
std::string join(std::span<const std::string> parts, std::string_view separator);

/// The whole text as an integer, or nothing.
std::optional<long long> parse_integer(std::string_view text, int base = 10);

/// Printable ASCII: any other byte, and the backslash, is spelled \xNN, so different input stays different.
std::string printable(std::string_view bytes);

/// The length of the UTF-8 character that `text` begins with; 0 if it does not begin with a valid one.
std::size_t utf8_length(std::string_view text);

/// Keeps UTF-8 text, and spells control characters and stray bytes as \xNN, so that no terminal acts on it.
std::string readable(std::string_view text);

/// Foreign text for a message: printable, in quotes, and cut to a readable length.
std::string quote(std::string_view text);

/// `; did you mean "x"?` for the choice nearest to `word`; failing that the choices, if they are few.
std::string suggestion(std::string_view word, std::span<const std::string> choices);

} // namespace mapping
