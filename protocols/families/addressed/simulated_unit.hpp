// What the simulated devices of all dialects share: an address, and silence in the dark.
#pragma once

#include "protocols/families/addressed/dialect.hpp"
#include "protocols/simulation/simulated_inverter.hpp"

#include <algorithm>

namespace protocols::addressed {

class SimulatedUnit : public SimulatedInverter {
public:
    /// `index` counts up from the factory's address. `logger` is what a data logger asks it.
    SimulatedUnit(const Dialect& dialect, int index, const Generator& generator, std::vector<Query> logger)
        : dialect_(dialect), generator_(generator), logger_(std::move(logger)),
          address_(static_cast<Address>(first() + index % (dialect.highest - first() + 1))) {}

    std::optional<Reply> hear(const Frame& request, Instant now) final {
        const Generator::Output& output = generator_.at(now);
        const bool new_day = std::exchange(today_wh_, output.today_wh) > output.today_wh;
        peak_watts_ = std::max(new_day ? 0 : peak_watts_, output.watts);
        return (output.awake || stays_awake()) && is_for_us(request) ? answer(request, output) : std::nullopt;
    }
    [[nodiscard]] std::vector<Frame> logger_requests() const final {
        std::vector<Frame> requests;
        requests.reserve(logger_.size());
        for (const Query& query : logger_) {
            requests.push_back(dialect_.request(address_, query));
        }
        return requests;
    }
    [[nodiscard]] std::optional<Address> fixed_address() const final { return address_; }
    void move_to(Address address) final { address_ = address; }

protected:
    virtual std::optional<Reply> answer(const Frame& request, const Generator::Output& output) = 0;
    /// Whether the grid powers it at night.
    [[nodiscard]] virtual bool stays_awake() const { return false; }
    [[nodiscard]] virtual bool is_for_us(const Frame& request) const { return request.destination == address_; }
    [[nodiscard]] Address address() const { return address_; }
    /// The highest output that it has been asked at today.
    [[nodiscard]] double peak_watts() const { return peak_watts_; }

private:
    [[nodiscard]] Address first() const { return dialect_.likely_addresses.front(); }

    const Dialect& dialect_;
    Generator generator_;
    std::vector<Query> logger_;
    Address address_;
    double today_wh_ = 0;
    double peak_watts_ = 0;
};

} // namespace protocols::addressed
