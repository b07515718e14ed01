// A simulated SolaX that polls for its meter on one pty, and the meter of its house on another.
#pragma once

#include "gateway/simulation/far_end.hpp"
#include "protocols/stand_in/simulated_solax.hpp"

namespace gateway {

class MeterMode {
public:
    /// `make_meter` is given the inverter's output.
    MeterMode(Loop& loop, const protocols::Sky& sky, double export_watts,
              const std::function<protocols::SimulatedBus(std::function<double()>)>& make_meter)
        : inverter_(sky, export_watts), meter_(loop, make_meter([this] { return inverter_.watts(); })),
          stream_(
              loop, std::move(pty_.master), [this](protocols::ByteView bytes) { inverter_.hear(bytes, steady_now()); },
              [](const std::string&) {}),
          timer_(loop) {
        timer_.every(protocols::stand_in::SimulatedSolax::request_period,
                     [this] { stream_.write(inverter_.ask(steady_now())); });
    }

    [[nodiscard]] const std::string& port() const { return pty_.path; }
    [[nodiscard]] const std::string& meter_port() const { return meter_.port(); }
    [[nodiscard]] const protocols::stand_in::SimulatedSolax& inverter() const { return inverter_; }

private:
    protocols::stand_in::SimulatedSolax inverter_;
    FarEnd meter_;
    Pty pty_;
    Stream stream_;
    Timer timer_;
};

} // namespace gateway
