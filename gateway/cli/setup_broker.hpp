// The part of `setup` that asks for the broker, and tries it.
#pragma once

#include "gateway/cli/arguments.hpp"
#include "gateway/cli/dialogue.hpp"

namespace gateway::cli {

/// The configuration's `mqtt` section, or a comment in its place.
std::string broker_section(const Dialogue& dialogue, const Arguments& arguments);

} // namespace gateway::cli
