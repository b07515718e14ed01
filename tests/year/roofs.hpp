// Roofs at 51° north through a year of seeded weather. The physics owes nothing to the program's own simulators.
#pragma once

#include <random>
#include <vector>

namespace tests {

/// One string of modules.
struct Roof {
    double peak_watts;
    double azimuth; ///< degrees from the south, positive to the west
    double tilt;
    double horizon = 0;       ///< the sun is hidden while it stands lower than this, in degrees
    double tree_from = 99;    ///< and for two hours from this one
    int sheds_snow_after = 0; ///< days

    /// `tilt` and `azimuth` count only for the direct light.
    [[nodiscard]] double watts(const struct Light& light) const;
};

struct Light {
    int day;
    double hour;
    double elevation; ///< radians
    double azimuth;
    double direct;  ///< W/m², facing the sun
    double diffuse; ///< on level ground
    int snow_age;   ///< days since the last fall
};

class Weather {
public:
    enum class Kind : std::uint8_t { sunny, broken, bright_morning, overcast, gloomy };

    Weather(unsigned seed, int days);

    /// Time only moves forward.
    Light at(int day, double hour);
    [[nodiscard]] Kind of(int day) const { return kinds_.at(static_cast<std::size_t>(day)); }
    [[nodiscard]] int snow_age(int day) const { return snow_ages_.at(static_cast<std::size_t>(day)); }
    /// About 1, as a cloud's edge crosses one roof and not the next.
    double flicker();

private:
    double chance() { return static_cast<double>(random_() % 10'000) / 10'000; }

    std::minstd_rand random_;
    std::vector<Kind> kinds_;
    std::vector<int> snow_ages_;
    bool sun_is_out_ = true;
};

} // namespace tests
