// A house, its inverters and its meter in virtual time, for export regulators to be tried on.
#pragma once

#include "mapping/control/throttle.hpp"
#include "mapping/export/regulator.hpp"

#include <functional>
#include <random>

namespace tests::house {

using namespace std::chrono_literals;
using mapping::Duration;
using mapping::Instant;
using mapping::Watts;

inline constexpr Duration tick = 100ms;
/// Of the seconds since the start.
using Course = std::function<double(double)>;

struct Inverter {
    double rated = 5000;
    Course sun = [](double) { return 1.0; }; ///< as a share of `rated`
    double step = 1;
    double gain = 1;            ///< its real 100% over its rated power
    Duration dead_time = 700ms; ///< from taking a limit to moving
    Duration full_swing = 2s;   ///< from nothing to the rated power
    Duration command_time = 300ms;

    double limit = 100;
    double watts = 0;
    std::optional<Watts> reading{}; ///< once a second, and half a second old
    int writes = 0;
    std::deque<std::pair<Instant, double>> coming{};
    double obeyed = 100;
    double sampled = 0;
};

struct Score {
    double over_wh = 0;     ///< exported above the limit
    double given_up_wh = 0; ///< that the sun offered, and the house or the limit had room for

    [[nodiscard]] double sum() const { return over_wh + given_up_wh; }
};

class House {
public:
    /// `found` is the limit before the write.
    using Done = std::function<void(mapping::Result, double found)>;

    /// `law` is called once a tick.
    void run(Duration time, const std::function<void()>& law);
    /// A look, if there is no `percent`. Nothing is written unless the inverter has what is `expected`.
    void command(std::size_t inverter, std::optional<double> percent, std::optional<double> expected, const Done& done);

    [[nodiscard]] double seconds() const { return mapping::to_seconds(now - Instant{}); }
    [[nodiscard]] double production() const;
    [[nodiscard]] double exported() const { return production() + other(seconds()) - load(seconds()); }

    std::vector<Inverter> inverters{{}};
    Course load = [](double) { return 400.0; };
    Course other = [](double) { return 0.0; }; ///< production that takes no limit
    double export_limit = 600;
    Duration meter_delay = 200ms;
    Duration meter_period = 300ms;
    /// What the meter makes of the true power; nothing while it is silent.
    std::function<std::optional<double>(double)> meter = [](double watts) { return watts; };
    double lost = 0; ///< the share of commands that lose their request or their reply
    std::minstd_rand random{1};

    Instant now{};
    std::optional<Watts> grid;
    Score score;

private:
    void move(Inverter& inverter) const;

    std::deque<Watts> on_the_way_;
    std::multimap<Instant, std::function<void()>> events_;
};

/// From 06:00 on: clouds, a fridge, kettles, a stove that cycles, and a microwave that pulses.
House seeded_day(unsigned seed, Duration meter_delay);
inline constexpr Duration day_length = 14h;

/// The regulator and a throttle for each inverter, joined as the gateway does.
class Gateway {
public:
    explicit Gateway(House& house);
    void operator()();
    void run(Duration time, const std::function<void()>& watch = [] {});

    mapping::Regulation regulation;
    std::vector<mapping::Throttle> throttles;
    mapping::Device online{"any"};

private:
    void carry_out(std::size_t index, const mapping::Throttle::Turn& turn);

    House& house_;
};

} // namespace tests::house
