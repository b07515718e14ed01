// pvgate's own register blocks: every point at a fixed address, and the gateway's unit.
#pragma once

#include "mapping/registers/tag.hpp"

namespace mapping {

/// Addresses below this belong to the points, present and future.
inline constexpr int native_end = 2000;

const Block& native_block();

/// What the gateway's own unit tells of it.
struct GatewayFacts {
    std::string name;
    std::string version;
    std::function<std::int64_t()> uptime_seconds;
};

/// Heartbeat, counts and a directory of `devices`. The tags read the plant unless they name a device.
Block gateway_block(const GatewayFacts& facts, std::span<const Device* const> devices);

} // namespace mapping
