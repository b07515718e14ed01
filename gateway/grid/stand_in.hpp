// Plays the grid meter on one line, and is silent whenever it has nothing fresh to tell.
#pragma once

#include "gateway/modbus/rtu_slave.hpp"
#include "gateway/system/clock.hpp"

namespace gateway {

struct StandInStatus {
    const StandInConfig* config;
    SerialSlaveStatus line{};
    bool silent = true;           ///< the grid's power is stale
    std::uint64_t unanswered = 0; ///< for that reason
    bool asked_by_solax = false;
    std::set<std::string> reads{};   ///< that have been asked for
    std::set<int> other_addresses{}; ///< that have been asked for
    std::optional<Instant> last_request{};
    std::optional<Duration> period{}; ///< from one request to the next, smoothed
    std::optional<mapping::Decimal> served{};

    /// Empty until somebody has asked.
    [[nodiscard]] std::string asker() const { return asked_by_solax ? "a SolaX" : last_request ? "an inverter" : ""; }
};

class StandIn : public RtuService {
public:
    StandIn(const StandInConfig& config, const mapping::Image& image, Clock clock);

    [[nodiscard]] bool serves(int unit) override { return unit == status_.config->meter.address; }
    std::optional<protocols::Bytes> reply_to(int unit, protocols::ByteView pdu) override;
    void overhear_request(int unit) override { status_.other_addresses.insert(unit); }
    [[nodiscard]] std::string contest_advice() const override { return "take that meter off the line"; }

    [[nodiscard]] StandInStatus status(const SerialSlaveStatus& line) const;

private:
    const mapping::Image& image_;
    Clock clock_;
    StandInStatus status_;
};

} // namespace gateway
