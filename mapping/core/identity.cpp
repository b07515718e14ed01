#include "mapping/core/identity.hpp"

#include <algorithm>

namespace mapping {
namespace {

template <class Enum> std::optional<Enum> named(const auto& names, std::string_view name) {
    const auto found = std::ranges::find(names, name);
    return found != names.end() ? std::optional{static_cast<Enum>(found - names.begin())} : std::nullopt;
}

} // namespace

std::optional<DeviceKind> device_kind_named(std::string_view name) {
    return named<DeviceKind>(device_kind_names, name);
}

std::optional<Role> role_named(std::string_view name) { return named<Role>(role_names, name); }

} // namespace mapping
