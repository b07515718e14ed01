#include "protocols/simulation/sun.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace protocols {
namespace {

using namespace std::chrono_literals;
using mapping::to_seconds;

constexpr double sunrise = 6;
constexpr double sunset = 20;
constexpr double twilight = 0.5;
constexpr double efficiency = 0.96;

double sun_angle(double hours) {
    return std::clamp((std::fmod(hours, 24) - sunrise) / (sunset - sunrise), 0.0, 1.0) * std::numbers::pi;
}

} // namespace

double Sky::hours(mapping::Instant now) const {
    return (to_seconds(time_of_day) + to_seconds(now - start) * speed) / 3600;
}

double Sky::sun(mapping::Instant now) const {
    const double time = hours(now);
    const double shade = clouds ? 0.04 * (1 + std::sin(time * 190)) + 0.08 * std::pow(std::sin(time * 5), 8) : 0;
    return std::pow(std::sin(sun_angle(time)), 2) * (1 - shade);
}

bool Sky::light(mapping::Instant now) const {
    const double hour = std::fmod(hours(now), 24);
    return hour >= sunrise - twilight && hour < sunset + twilight;
}

double house_watts(double hours) {
    const auto peak = [&](double at) { return std::exp(-std::pow(std::fmod(hours, 24) - at, 2)); };
    return 380 + 60 * std::sin(hours * 300) + (std::sin(hours * 25) > 0 ? 120 : 0) + 1500 * peak(12.5) +
           1900 * peak(19) + (std::sin(hours * 70) > 0.9 ? 1800 : 0);
}

Generator::Generator(const Sky& sky, double rated_watts, double total_wh)
    : sky_(sky), rated_watts_(rated_watts), time_(sky.start) {
    const double angle = sun_angle(sky.hours(sky.start));
    output_.today_wh =
        rated_watts * peak_share * (sunset - sunrise) / std::numbers::pi * (angle / 2 - std::sin(2 * angle) / 4);
    output_.total_wh = total_wh;
    output_.hours = total_wh / rated_watts * 3;
    output_.awake = sky.light(sky.start);
    output_.awake_for = 3h;
    advance({});
}

const Generator::Output& Generator::at(mapping::Instant now) {
    while (time_ < now) {
        advance(std::min<mapping::Duration>(now - time_, 30s));
    }
    return output_;
}

void Generator::advance(mapping::Duration step) {
    const double hours = to_seconds(step) / 3600;
    output_.today_wh += output_.watts * hours;
    output_.total_wh += output_.watts * hours;
    output_.hours += output_.watts > 0 ? hours : 0;
    output_.awake_for += std::chrono::duration_cast<mapping::Duration>(step * sky_.speed);
    time_ += step;
    if (!std::exchange(output_.awake, sky_.light(time_)) && output_.awake) {
        output_.yesterday_wh = std::exchange(output_.today_wh, 0);
        output_.awake_for = {};
    }
    output_.sun = sky_.sun(time_);
    output_.watts = std::floor(rated_watts_ * std::min(peak_share * output_.sun, limit_));
    output_.pv_watts = output_.watts / efficiency;
    output_.pv_volts = 240 + 70 * std::sqrt(output_.sun);
    output_.grid_volts = 231 + 6 * output_.sun;
    output_.hertz = 50 + 0.03 * std::sin(sky_.hours(time_) * 100);
    output_.celsius = 14 + 31 * output_.sun;
}

} // namespace protocols
