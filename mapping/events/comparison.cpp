#include "mapping/events/comparison.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace mapping {
namespace {

constexpr int day = 24;
// Parts of the neighbour's capacity.
constexpr double least_light = 0.05;
// Parts of its best for the hour.
constexpr double no_light = 0.005;
constexpr double dim_light = 0.06;
constexpr double sunny_light = 0.75;
// Parts of the usual share. Shade leaves the light of the sky, so it never takes as much as a blown fuse does.
constexpr double dead = 0.005;
constexpr double well_below = 0.72;
constexpr double as_usual = 0.85;
/// Two roofs that face the same way keep their share within this part, whatever the weather.
constexpr float steady = 0.12F;
/// Inverters do not measure less than this with any care.
constexpr double least_watts = 50;

constexpr int night_hours = 8;
constexpr int shortest_run = 20;
constexpr int hours_to_recover = 5;
/// Snow covers every roof at first, and then leaves one long before another.
constexpr int longest_snow = 30 * day;
/// By then the lower yield is how the plant is built.
constexpr int longest_report = 60 * day;

void learn(const PairOfHours& pair, Comparison::Usual& usual, double light) {
    const double share = pair.own / pair.neighbours;
    if (usual.light == 0) {
        usual = {static_cast<float>(pair.neighbours), static_cast<float>(share), 2 * steady, pair.hour};
        return;
    }
    const double stray = std::abs(share - usual.share) / std::max<double>(share, usual.share);
    usual = {static_cast<float>(std::max(light, pair.neighbours)),
             static_cast<float>(std::lerp(usual.share, share, 0.15)),
             static_cast<float>(std::lerp(usual.spread, stray, stray > usual.spread ? 0.3 : 0.07)), pair.hour};
}

} // namespace

bool Comparison::sags() const { return run.hours >= 3; }

bool Comparison::is_dead() const { return run.hours > 0 && run.of_usual < dead; }

void Comparison::look_for_snow(const PairOfHours& pair, double light) {
    const double own_best = light * hours.at(static_cast<std::size_t>(pair.hour % day)).share;
    // An hour at the edge of the day may be dark because the sun has come to rise later.
    const bool broad_day = light >= std::ranges::max(hours, {}, &Usual::light).light / 4;
    if (pair.neighbours > dim_light * light && light > 0) {
        lit = pair.hour;
    } else if (light >= least_light * pair.capacity && broad_day && pair.own <= dim_light * std::max(light, own_best) &&
               pair.hour - lit >= night_hours) {
        dimmed = pair.hour;
        buried = std::max(pair.own, pair.neighbours) <= no_light * light && !is_dead() ? pair.hour : buried;
    }
    buried = pair.own > no_light * own_best && own_best > 0 ? 0 : buried;
}

void Comparison::extend_run(const PairOfHours& pair, double part, bool sunny) {
    run.began = run.hours == 0 ? pair.hour : run.began;
    run.misfits = run.reported ? 0 : run.misfits;
    run.sunny_hours += sunny ? 1 : 0;
    run.times_of_day |= 1U << (pair.hour % day);
    run.of_usual += static_cast<float>((part - run.of_usual) / std::min(++run.hours, day));
    const int times = std::popcount(run.times_of_day);
    const bool sure = is_dead()
                          ? run.hours >= 5 && times >= 3 && pair.hour - buried >= longest_snow
                          : run.hours >= 8 && times >= 6 && run.sunny_hours >= 3 && pair.hour - dimmed >= longest_snow;
    run.reported = run.reported || (sure && pair.hour - run.began >= shortest_run);
}

void Comparison::judge(const PairOfHours& pair, const Usual& usual, double light) {
    const double part = pair.own / (usual.share * pair.neighbours);
    const bool telling = usual.spread <= steady;
    // One that makes as much as ever is not low, however much more its neighbour makes.
    const bool fine = part >= as_usual || pair.own >= as_usual * usual.share * light;
    dimmed = fine && telling ? 0 : dimmed;
    if (!telling && part >= dead && !is_dead()) {
        return;
    }
    const bool low = part < dead || (telling && !fine && part < well_below);
    const bool fits =
        low && (run.reported || std::abs(part - run.of_usual) <= std::max<double>(steady * run.of_usual, dead));
    // A tree's shadow may have passed for steady through a spell of like days, so a few hours need not fit.
    if (!fits && ++run.misfits > (run.reported ? hours_to_recover : run.hours / 4)) {
        run = {};
    }
    if (low && (fits || run.hours == 0)) {
        extend_run(pair, part, pair.neighbours >= sunny_light * light);
    }
}

void Comparison::take(const PairOfHours& pair) {
    if (run.hours > 0 && pair.hour - run.began >= longest_report) {
        *this = {neighbour};
    }
    Usual& usual = hours.at(static_cast<std::size_t>(pair.hour % day));
    const double light = usual.light * std::pow(0.99, std::max(pair.hour - usual.learnt, 0) / day);
    look_for_snow(pair, light);
    if (!pair.free || pair.neighbours < std::max(least_light * pair.capacity, least_watts)) {
        return;
    }
    if (usual.share * pair.neighbours >= least_watts) {
        judge(pair, usual, light);
    }
    // What may be a fault, of either side, must not become the usual.
    if (pair.own > 0 && !is_dead() && !sags() && !pair.neighbour_sags) {
        // Nor may its first hours make the pair seem unsteady.
        const float spread = usual.spread;
        learn(pair, usual, light);
        usual.spread = run.hours > 0 && spread <= steady ? std::min(usual.spread, steady) : usual.spread;
    }
}

} // namespace mapping
