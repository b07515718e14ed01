// The text of the profiles that are built into the program.
#pragma once

#include <span>
#include <string_view>

namespace protocols::profile {

struct BuiltIn {
    std::string_view name;
    std::string_view text;
};

/// In the order in which a device is tried against them.
std::span<const BuiltIn> built_in();

} // namespace protocols::profile
