// Bytes packed into a string: with escapes, as Python, strace and JSON print them, or in Base64.
#pragma once

#include "protocols/wire/bytes.hpp"

#include <optional>

namespace protocols::paste {

/// The character that a backslash and this letter stand for, as "\n" does.
std::optional<std::uint8_t> control_character(char letter);

/// What the line's quoted strings hold. A string that has lost its quotes to a shell is taken too.
Bytes escaped_strings(std::string_view line);
/// What the line's longest word in Base64 holds.
Bytes base64_string(std::string_view line);

} // namespace protocols::paste
