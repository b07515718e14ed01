#include "gateway/grid/steerable.hpp"

#include "protocols/registry.hpp"

#include <algorithm>

namespace gateway {

std::string why_not_steered(const Config& config, const mapping::DeviceRecord& inverter) {
    const mapping::Identity& identity = inverter.identity;
    const protocols::Protocol* protocol = protocols::find_protocol(identity.protocol);
    if (!identity.can_limit || protocol == nullptr) {
        return "it has no power limit";
    }
    const auto manner = identity.notes.find(protocols::limit_note);
    if (!protocol->has_volatile_limits ||
        (manner != identity.notes.end() && manner->second == protocols::stored_limit)) {
        return "its limit is kept in a memory that wears, and stays under the write budget";
    }
    const auto settings = config.inverters.find(identity.serial);
    if (settings == config.inverters.end() || !settings->second.control) {
        return "the configuration does not give it \"control: power\"";
    }
    const auto bus = std::ranges::find(config.buses, inverter.bus, &BusConfig::name);
    if (bus != config.buses.end() && bus->master.channel.listen_only) {
        return "its bus is listen-only";
    }
    const bool rated = settings->second.rated_power || number_in(inverter.facts, "rated_power");
    return rated ? "" : "it does not tell its rated power; give it \"rated_power\"";
}

} // namespace gateway
