// The release, as the build names it.
#pragma once

#include <string_view>

namespace gateway {

inline constexpr std::string_view version = PVGATE_VERSION;

}
