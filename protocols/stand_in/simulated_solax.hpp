// A SolaX X1 G3 whose export control is set to "meter": it is the bus's master, and regulates by what it is told.
#pragma once

#include "protocols/simulation/sun.hpp"
#include "protocols/wire/modbus_frame.hpp"

namespace protocols::stand_in {

class SimulatedSolax {
public:
    static constexpr mapping::Duration request_period = std::chrono::milliseconds{260};

    /// `export_watts` is the figure in its own menu.
    SimulatedSolax(const Sky& sky, double export_watts) : sky_(sky), export_watts_(export_watts), moved_(sky.start) {}

    /// Its next request, which is due every `request_period`.
    Bytes ask(mapping::Instant now);
    void hear(ByteView bytes, mapping::Instant now);

    [[nodiscard]] double watts() const { return watts_; }
    /// The grid's power as it was last told. Nothing in "Meter fault", where it produces nothing.
    [[nodiscard]] std::optional<double> told() const { return told_; }

private:
    void take(const Frame& reply, mapping::Instant now);
    void fault();

    Sky sky_;
    double export_watts_;
    Deframer deframer_{rtu::codec};
    std::optional<Frame> asked_;
    std::optional<int> type_;
    std::optional<double> told_;
    mapping::Instant told_at_;
    mapping::Instant moved_;
    unsigned turn_ = 0;
    double wanted_ = 0;
    double watts_ = 0;
};

} // namespace protocols::stand_in
