#include "protocols/families/addressed/count.hpp"

#include <algorithm>
#include <set>

namespace protocols::addressed {
namespace {

/// Installers number upward, and now and then leave a gap.
constexpr int neighbours = 2;
/// On an empty bus, dawn is not to wait for a whole sweep to come back to the factory's address.
constexpr std::size_t hails_per_factory_address = 8;

class Count : public Search {
public:
    Count(const Dialect& dialect, Channel& channel)
        : dialect_(dialect), channel_(channel), order_(search_order(dialect)), next_sweep_(channel.now()) {}

    [[nodiscard]] Instant due() const override { return sweeping() ? mapping::long_ago : next_sweep_; }

    Task<std::vector<Address>> step(const Nodes* nodes) override {
        if (!sweeping()) {
            begin_sweep();
        }
        const bool likely = !likely_.empty();
        const Address address = next_address(nodes->empty());
        std::vector<Address> found;
        if (!nodes->contains(address)) {
            const Frame request = dialect_.request(address, dialect_.probe.value_or(dialect_.hail));
            const bool patient = address == order_.front() && nodes->empty();
            const Answer answer =
                co_await channel_.ask(request, patient ? dialect_.reply_time : dialect_.search_time, false);
            found = heard(address, answer);
        } else if (likely || nodes->at(address)->answering()) {
            hurry_neighbours(address);
        }
        if (!sweeping()) {
            swept_ = true;
            pause_ = nodes->empty() && found.empty() ? Duration{} : next_sweep_pause(pause_);
            next_sweep_ = channel_.now() + std::max(pause_, empty_bus_pause);
        }
        co_return found;
    }

    std::vector<Address> consider(const std::vector<Frame>& replies) override {
        std::vector<Address> found;
        for (const Frame& reply : replies) {
            if (dialect_.has(reply.source)) {
                found.push_back(reply.source);
                hurry_neighbours(reply.source);
            } else if (reply.source == unnamed) {
                // It may be late, and so come from an address that was asked before.
                ask_the_last_again();
            }
        }
        return found;
    }

    [[nodiscard]] Progress progress(const Nodes& nodes) const override {
        const auto left = static_cast<double>(asked_.empty() ? order_.size() : likely_.size() + rest_.size());
        return {.searched = swept_ || (!asked_.empty() && likely_.empty() && !nodes.empty()),
                .swept = swept_,
                .fraction = swept_ ? 1 : std::max(0.0, 1 - left / static_cast<double>(order_.size())),
                .lead = !swept_ && nodes.empty()};
    }

private:
    [[nodiscard]] bool sweeping() const { return !likely_.empty() || !rest_.empty(); }

    void begin_sweep() {
        const auto others = order_.begin() + std::ssize(dialect_.likely_addresses);
        likely_.assign(order_.begin(), others);
        rest_.assign(others, order_.end());
        asked_.clear();
        asked_again_.clear();
    }

    Address next_address(bool empty_bus) {
        if (swept_ && empty_bus && ++hails_ % hails_per_factory_address == 0) {
            return order_.front();
        }
        auto& queue = likely_.empty() ? rest_ : likely_;
        asked_.push_back(queue.front());
        queue.pop_front();
        return asked_.back();
    }

    void hurry_neighbours(Address address) {
        for (int step = 1; step <= neighbours; ++step) {
            if (std::erase(rest_, address + step) != 0) {
                likely_.push_back(static_cast<Address>(address + step));
            }
        }
    }

    std::vector<Address> heard(Address address, const Answer& answer) {
        std::vector<Address> found = consider(answer.frames);
        const bool noisy = std::exchange(last_garbled_, answer.garbled);
        if (!found.empty()) {
            return found;
        }
        if (answer.garbled) {
            ask_the_last_again();
        }
        // Garble at one address after another is noise. At one alone, it is a damaged reply or two devices.
        if (dialect_.has(address) && (!answer.frames.empty() || (answer.garbled && !noisy))) {
            found.push_back(address);
            hurry_neighbours(address);
        }
        return found;
    }

    /// As many as were asked in the time that the slowest reply has taken.
    void ask_the_last_again() {
        const auto count = std::min<std::int64_t>(std::ssize(asked_),
                                                  2 + channel_.traffic().link.longest_delay() / dialect_.search_time);
        for (const Address address : std::span{asked_}.last(static_cast<std::size_t>(count))) {
            if (asked_again_.insert(address).second) {
                rest_.push_front(address);
            }
        }
    }

    const Dialect& dialect_;
    Channel& channel_;
    std::vector<Address> order_;
    std::deque<Address> likely_;
    std::deque<Address> rest_;
    std::vector<Address> asked_; ///< in this sweep
    std::set<Address> asked_again_;
    Instant next_sweep_;
    Duration pause_{};
    std::size_t hails_ = 0;
    bool last_garbled_ = false;
    bool swept_ = false;
};

} // namespace

std::vector<Address> search_order(const Dialect& dialect) {
    std::vector<Address> order = dialect.likely_addresses;
    for (Address address = dialect.lowest; address <= dialect.highest; ++address) {
        if (std::ranges::count(dialect.likely_addresses, address) == 0) {
            order.push_back(address);
        }
    }
    return order;
}

std::unique_ptr<Search> make_count(const Dialect& dialect, Channel& channel) {
    return std::make_unique<Count>(dialect, channel);
}

} // namespace protocols::addressed
