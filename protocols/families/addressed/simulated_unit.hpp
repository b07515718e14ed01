// What the simulated devices of all dialects share: an address, and silence in the dark.
#pragma once

#include "protocols/families/addressed/dialect.hpp"
#include "protocols/simulation/simulated_inverter.hpp"

namespace protocols::addressed {

class SimulatedUnit : public SimulatedInverter {
public:
    /// `index` counts up from the factory's address. `logger` is what a data logger asks it.
    SimulatedUnit(const Dialect& dialect, int index, const Generator& generator, std::vector<Query> logger)
        : dialect_(dialect), generator_(generator), logger_(std::move(logger)),
          address_(static_cast<Address>(first() + index % (dialect.highest - first() + 1))) {}

    std::optional<Reply> hear(const Frame& request, Instant now) final {
        const Generator::Output& output = generator_.at(now);
        return (output.awake || stays_awake()) && is_for_us(request) ? answer(request, output) : std::nullopt;
    }
    [[nodiscard]] std::vector<Frame> logger_requests() const final {
        std::vector<Frame> requests;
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
    [[nodiscard]] double rated_watts() const { return generator_.rated_watts(); }

private:
    [[nodiscard]] Address first() const { return dialect_.likely_addresses.front(); }

    const Dialect& dialect_;
    Generator generator_;
    std::vector<Query> logger_;
    Address address_;
};

} // namespace protocols::addressed
