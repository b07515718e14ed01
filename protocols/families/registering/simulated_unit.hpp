// The register group as a simulated inverter plays it.
#pragma once

#include "protocols/families/registering/dialect.hpp"
#include "protocols/simulation/simulated_inverter.hpp"

namespace protocols::registering {

class SimulatedUnit : public SimulatedInverter {
public:
    struct Habits {
        Bytes offer;
        std::uint16_t offer_source;
        std::uint16_t offer_destination;
        Duration delay;
        std::uint64_t back_off_seed = 0; ///< the serial number as a number; 0 never backs off
    };

    SimulatedUnit(const Dialect& dialect, Habits habits, const Generator& generator)
        : dialect_(dialect), habits_(std::move(habits)), generator_(generator), back_off_(habits_.back_off_seed) {}

    std::optional<Reply> hear(const Frame& request, Instant now) final;
    [[nodiscard]] std::vector<Frame> logger_requests() const final;

protected:
    /// The data of the reply to a request outside the register group; nothing for silence.
    virtual std::optional<Bytes> answer(const Frame& request, const Generator::Output& output) = 0;
    [[nodiscard]] virtual bool powered(const Generator::Output& output) const { return output.awake; }
    /// A last chance to spoil the reply as the real unit does.
    virtual void distort(const Frame& /*request*/, Bytes& /*wire*/) {}
    Generator& generator() { return generator_; }

private:
    std::optional<Frame> registering(const Frame& request);
    [[nodiscard]] Frame reply_to(const Frame& request, Bytes data) const;

    const Dialect& dialect_;
    Habits habits_;
    Generator generator_;
    std::uint8_t address_ = 0;
    bool removed_ = false;
    Instant spoken_to_;
    std::uint64_t back_off_;
    std::uint64_t queries_to_skip_ = 0;
};

} // namespace protocols::registering
