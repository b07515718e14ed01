// A day of sun, and what an array and an inverter make of it.
#pragma once

#include "mapping/core/time.hpp"

namespace protocols {

/// The sun rises at 06:00 and sets at 20:00. Inverters have power of their own for half an hour beyond each.
struct Sky {
    mapping::Instant start{};
    mapping::Duration time_of_day = std::chrono::hours{11};
    double speed = 1; ///< of the sun alone: energy always adds up in real time, as the gateway's guards expect
    bool clouds = true;

    /// Hours since midnight of the first day.
    [[nodiscard]] double hours(mapping::Instant now) const;
    /// From 0 to 1.
    [[nodiscard]] double sun(mapping::Instant now) const;
    [[nodiscard]] bool light(mapping::Instant now) const;
};

/// A base load, a fridge, a stove at noon and in the evening, and now and then a kettle.
double house_watts(double hours);

/// Of its rated power, what an inverter makes under a full sun.
inline constexpr double peak_share = 0.92;

class Generator {
public:
    struct Output {
        bool awake = false;
        double watts = 0;
        double grid_volts = 0;
        double hertz = 0;
        double pv_volts = 0;
        double pv_watts = 0; ///< of all inputs together
        double celsius = 0;
        double sun = 0;
        double today_wh = 0;
        double yesterday_wh = 0;
        double total_wh = 0;
        double hours = 0;
        mapping::Duration awake_for{};
    };

    Generator(const Sky& sky, double rated_watts, double total_wh);

    /// Time only moves forward.
    const Output& at(mapping::Instant now);
    void set_limit(double percent) { limit_ = percent / 100; }
    [[nodiscard]] double rated_watts() const { return rated_watts_; }

private:
    void advance(mapping::Duration step);

    Sky sky_;
    double rated_watts_;
    double limit_ = 1;
    mapping::Instant time_;
    Output output_;
};

} // namespace protocols
