#include "tests/year/roofs.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace tests {
namespace {

constexpr double degree = std::numbers::pi / 180;
constexpr double latitude = 51 * degree;

/// 1 at midsummer, and -1 at midwinter.
double summer(int day) { return -std::cos(2 * std::numbers::pi * (day + 10) / 365); }

} // namespace

Weather::Weather(unsigned seed, int days) : random_(seed * 7919UL) {
    Kind kind = Kind::sunny;
    int snow_age = 99;
    for (int day = 0; day < days; ++day) {
        // Weather comes in spells, and winter has less sun.
        if (chance() < 0.45) {
            const double draw = chance() - 0.15 * summer(day);
            kind = draw < 0.3   ? Kind::sunny
                   : draw < 0.5 ? Kind::broken
                   : draw < 0.6 ? Kind::bright_morning
                   : draw < 0.9 ? Kind::overcast
                                : Kind::gloomy;
        }
        kinds_.push_back(kind);
        snow_ages_.push_back(snow_age = summer(day) < -0.45 && chance() < 0.03 ? 0 : snow_age + 1);
    }
}

double Weather::flicker() { return 0.9 + 0.2 * chance(); }

Light Weather::at(int day, double hour) {
    const double declination = 23.44 * degree * summer(day);
    const double angle = (hour - 12) * 15 * degree;
    const double height =
        std::sin(latitude) * std::sin(declination) + std::cos(latitude) * std::cos(declination) * std::cos(angle);
    Light light{
        day,
        hour,
        std::asin(height),
        std::atan2(std::sin(angle), std::cos(angle) * std::sin(latitude) - std::tan(declination) * std::cos(latitude)),
        0,
        0,
        snow_age(day)};
    if (height <= 0.01) {
        return light;
    }
    const double beam = 1353 * std::pow(0.7, std::pow(1 / height, 0.678));
    const double clear_diffuse = 110 * std::sqrt(height);
    const Kind kind = of(day) != Kind::bright_morning ? of(day) : hour < 12.5 ? Kind::sunny : Kind::overcast;
    sun_is_out_ = kind == Kind::broken ? sun_is_out_ != (chance() < 0.1) : kind == Kind::sunny;
    const double through_clouds = kind == Kind::broken ? 0.45 : kind == Kind::overcast ? 0.18 + 0.03 * (day % 7) : 0.07;
    light.direct = sun_is_out_ ? beam : 0;
    light.diffuse = kind == Kind::sunny ? clear_diffuse : through_clouds * (beam * height + clear_diffuse);
    return light;
}

double Roof::watts(const Light& light) const {
    const double facing =
        std::sin(light.elevation) * std::cos(tilt * degree) +
        std::cos(light.elevation) * std::sin(tilt * degree) * std::cos(light.azimuth - azimuth * degree);
    const bool shaded = light.elevation < horizon * degree || (light.hour >= tree_from && light.hour < tree_from + 2);
    const double irradiance =
        (shaded ? 0 : light.direct * std::max(facing, 0.0)) + light.diffuse * (1 + std::cos(tilt * degree)) / 2;
    // The snow leaves around eleven, and half of it lingers for another day.
    const double days_bare = light.snow_age + (light.hour - 11) / 24 - sheds_snow_after;
    return 0.9 * peak_watts * irradiance / 1000 * (days_bare < 0 ? 0.03 : days_bare < 1 ? 0.45 : 1);
}

} // namespace tests
