// The driver of every protocol whose devices have addresses of their own. It shares the bus's time between the tiers
// of values, sleeping devices and the search.
#pragma once

#include "protocols/families/addressed/node.hpp"

#include <algorithm>
#include <memory>

namespace protocols::addressed {

using Nodes = std::map<Address, std::unique_ptr<Node>>;

/// Finds the addresses that are worth greeting.
class Search {
public:
    virtual ~Search() = default;
    [[nodiscard]] virtual Instant due() const = 0;
    /// One request. Returns where somebody seems to be.
    virtual Task<std::vector<Address>> step(const Nodes* nodes) = 0;
    /// The same, for replies that came outside their exchange.
    virtual std::vector<Address> consider(const std::vector<Frame>& replies) = 0;
    /// All but `live_read` and `all_read`.
    [[nodiscard]] virtual Progress progress(const Nodes& nodes) const = 0;
};

/// Between two sweeps of a bus on which nobody has been found.
inline constexpr Duration empty_bus_pause = std::chrono::seconds{3};
/// Between two sweeps of any other. The devices of one bus wake within minutes of each other, so it begins short.
inline Duration next_sweep_pause(Duration last) {
    return std::clamp<Duration>(4 * last, std::chrono::minutes{1}, std::chrono::minutes{15});
}

struct Parts {
    std::function<std::optional<Address>(std::string_view)> parse_address;
    std::function<std::unique_ptr<Node>(Address, const Surroundings&)> make_node;
    /// Not called where the configuration lists the addresses.
    std::function<std::unique_ptr<Search>(const Surroundings&)> make_search;
};

std::unique_ptr<Driver> make_driver(Parts parts, Channel& channel, Observer& observer, const DriverSettings& settings);

} // namespace protocols::addressed
