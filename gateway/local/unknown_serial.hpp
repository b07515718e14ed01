// The one check that `forget` makes, whether the gateway is running or not.
#pragma once

#include "mapping/core/text.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace gateway {

/// Says that `serial` is not among those that `who` knows, and names the nearest. Nothing if it is among them.
inline std::optional<std::string> unknown_serial(const std::string& serial, std::string_view who,
                                                 std::span<const std::string> known) {
    if (std::ranges::count(known, serial) != 0) {
        return std::nullopt;
    }
    return fmt::format("{} knows no inverter {}{}", who, mapping::quote(serial), mapping::suggestion(serial, known));
}

} // namespace gateway
