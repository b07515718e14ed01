// Modbus profiles from YAML: the built-in ones and a user's own. Each function throws UsageError.
#pragma once

#include "gateway/config/fields.hpp"
#include "protocols/contract/listed_device.hpp"

namespace gateway {

using ProfilePointer = std::shared_ptr<const protocols::profile::Profile>;

/// What the demo and the simulator show unless they are told otherwise.
inline constexpr const char* usual_meter = "sdm630";

/// Also runs the profile's samples.
ProfilePointer parse_profile(std::string_view bytes, const std::string& file);
/// A built-in profile's name, or a file's.
ProfilePointer read_profile(const Node& node, const Base& base);

std::vector<std::string> profile_names();
/// Of the built-in profile that the node names.
std::string_view profile_text(const Node& name);
/// All that are built in.
const protocols::profile::Profiles& profile_catalogue();

} // namespace gateway
