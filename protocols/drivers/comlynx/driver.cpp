#include "protocols/drivers/comlynx/driver.hpp"

#include "protocols/drivers/comlynx/node.hpp"
#include "protocols/drivers/comlynx/scan.hpp"
#include "protocols/families/addressed/driver.hpp"

#include <algorithm>

namespace protocols::comlynx {
namespace {

using addressed::Nodes;

/// The ping to all shows the search how slow the link is, so it must not miss a late reply.
constexpr Duration wait_for_everyone = std::chrono::seconds{1};

class PingSearch : public addressed::Search {
public:
    explicit PingSearch(const addressed::Surroundings& around)
        : channel_(around.channel), observer_(around.observer), scan_(around.channel.now()) {}

    [[nodiscard]] Instant due() const override { return scan_.due(); }

    Task<std::vector<Address>> step(const Nodes* nodes) override {
        const auto [address, turn, expected] = scan_.next();
        const Frame request = ping(address);
        Answer answer;
        if (const auto known = nodes->find(address); known != nodes->end() && known->second->answering()) {
            scan_.saw(address);
        } else if (turn) {
            answer = co_await channel_.sound(request, *turn);
        } else {
            answer = co_await channel_.gather(request, ping_reply_time, extra_wait(address, expected));
        }
        garbage_ = channel_.traffic().garbage;
        const std::vector<Address> found = scan_.heard(address, answer, channel_.now());
        if (std::ranges::none_of(*nodes, [](const auto& entry) { return entry.second->answering(); })) {
            scan_.hurry(channel_.now());
        }
        if (scan_.puzzled() && scan_.swept() && nodes->empty() && found.empty()) {
            observer_.obstacle("several inverters answer a ping to all, but none has answered a ping to its own "
                               "address; the link may be losing them, so list the addresses in the configuration");
        }
        co_return found;
    }

    std::vector<Address> consider(const std::vector<Frame>& replies) override {
        // What comes during a poll is most likely the poll's own, unless the link is known to stall.
        if (const Traffic& traffic = channel_.traffic(); std::exchange(garbage_, traffic.garbage) < traffic.garbage) {
            scan_.repeat_since(channel_.now() - 2 * traffic.link.longest_delay());
        }
        std::vector<Address> found;
        for (const Frame& reply : replies) {
            if ((reply.function & type_mask) == type_ping) {
                scan_.saw(reply.source);
                found.push_back(reply.source);
            }
        }
        return found;
    }

    [[nodiscard]] Progress progress(const Nodes& /*nodes*/) const override {
        return {.searched = !scan_.urgent(),
                .swept = scan_.swept(),
                .fraction = scan_.fraction(),
                .lead = scan_.on_a_trail()};
    }

private:
    [[nodiscard]] Duration extra_wait(Address address, bool expected) const {
        if (expected) {
            return LinkEstimator::longest_stall;
        }
        // There are few broadcasts, and one that is lost in a stall hides all that it covers.
        const bool careful = scan_.puzzled() && !is_inverter(address) && address != nobody;
        const Duration stall = std::min(channel_.traffic().link.longest_delay(), LinkEstimator::longest_stall);
        return std::max(address == everyone ? wait_for_everyone : Duration{}, careful ? stall : Duration{});
    }

    Channel& channel_;
    Observer& observer_;
    Scan scan_;
    std::uint64_t garbage_ = 0; ///< bytes that the scan has been told of
};

} // namespace

std::unique_ptr<Driver> make_driver(Channel& channel, Observer& observer, const DriverSettings& settings) {
    const auto make_search = [](const addressed::Surroundings& around) { return std::make_unique<PingSearch>(around); };
    return addressed::make_driver({parse_address, make_node, make_search}, channel, observer, settings);
}

} // namespace protocols::comlynx
