// The part of a URL after its question mark.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>

namespace gateway {

/// False for a value that it cannot take.
using Field = std::function<bool(const std::string& value)>;

/// `text` begins with the question mark, or is empty. Gives the first mistake, if there is one.
std::optional<std::string> read_query(std::string_view text, const std::map<std::string_view, Field>& fields);

/// A whole number, 0 or more.
Field number_into(std::int64_t& number);
/// "plant" becomes the empty serial number.
Field serial_into(std::optional<std::string>& serial);

} // namespace gateway
