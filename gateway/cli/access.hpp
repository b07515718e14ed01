// The two ways in which a command gets at a bus: on the port itself, or through the gateway that has it open.
#pragma once

#include "gateway/bus/view.hpp"
#include "gateway/cli/commands.hpp"

namespace gateway::cli {

struct Found {
    mapping::Identity identity;
    mapping::Device device;
};

/// Each call throws if the port or the gateway has failed.
class BusAccess {
public:
    /// A line for the person who is waiting.
    using Say = std::function<void(const std::string&)>;

    virtual ~BusAccess() = default;
    /// Lets a moment pass, and renews `view` and `found`.
    virtual void look() = 0;
    virtual protocols::CommandResult execute(const protocols::Command& command) = 0;

    BusView view;
    std::map<std::string, Found> found;
};

/// Values are as the inverter gives them, without the guards that need a history.
std::unique_ptr<BusAccess> open_port(const BusConfig& bus, BusAccess::Say say);
/// Null if no gateway on this machine has the port open.
std::unique_ptr<BusAccess> join_gateway(const BusConfig& bus, const Arguments& arguments, const BusAccess::Say& say);

} // namespace gateway::cli
