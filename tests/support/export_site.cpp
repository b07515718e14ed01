#include "tests/support/export_site.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace tests::house {
namespace {

using mapping::Decimal;
using mapping::Result;
using mapping::to_seconds;

/// Steps of 0.1 s, so that a day can be laid out beforehand.
using Series = std::vector<float>;
constexpr double per_second = 10;

double between(std::minstd_rand& random, double low, double high) {
    return low + (high - low) * static_cast<double>(random() % 10'000) / 10'000;
}

Course course_of(Series series) {
    return [series = std::move(series)](double seconds) {
        const auto step = static_cast<std::size_t>(std::lround(seconds * per_second));
        return static_cast<double>(series[std::min(step, series.size() - 1)]);
    };
}

Series empty_day() { return Series(static_cast<std::size_t>(to_seconds(day_length) * per_second)); }

Course cloudy_sun(std::minstd_rand& random) {
    Series sun = empty_day();
    const double cover = between(random, 0, 0.6);
    double light = 1;
    double wanted = 1;
    double edge = 1;
    for (std::size_t i = 0, change = 0; i < sun.size(); ++i) {
        if (i == change) {
            wanted = between(random, 0, 1) < cover ? between(random, 0.15, 0.6) : 1;
            edge = between(random, 2, 15) * per_second;
            change += static_cast<std::size_t>(between(random, 20, 300) * per_second);
        }
        light += (wanted - light) / edge;
        const double height = std::sin(std::numbers::pi * static_cast<double>(i) / static_cast<double>(sun.size()));
        sun[i] = static_cast<float>(0.95 * height * height * light);
    }
    return course_of(std::move(sun));
}

Course restless_load(std::minstd_rand& random) {
    Series load = empty_day();
    const auto add = [&](double from, double length, double watts, double on, double off) {
        for (double time = 0; time < length; time += 1 / per_second) {
            const auto at = static_cast<std::size_t>((from + time) * per_second);
            if (at < load.size() && std::fmod(time, on + off) < on) {
                load[at] += static_cast<float>(watts);
            }
        }
    };
    const double day = to_seconds(day_length);
    double drift = 0;
    for (float& watts : load) {
        drift = 0.98 * drift + between(random, -2, 2);
        watts = static_cast<float>(250 + drift);
    }
    add(0, day, 120, 900, 1500);
    for (int i = 0; i < 8; ++i) {
        const double from = between(random, 0, day);
        add(from, between(random, 90, 240), 2000, 1, 0);
    }
    for (int i = 0; i < 2; ++i) {
        const double from = between(random, day / 4, day * 3 / 4);
        const double on = between(random, 15, 60);
        add(from, 2400, 1500, on, between(random, 15, 60));
    }
    for (int i = 0; i < 3; ++i) {
        const double from = between(random, day / 4, day * 3 / 4);
        const double on = between(random, 2, 12);
        add(from, 400, 1100, on, between(random, 2, 12));
    }
    return course_of(std::move(load));
}

Decimal decimal(double number) { return Decimal::from_double(number, 2).value_or(Decimal{}); }

} // namespace

double House::production() const {
    double sum = 0;
    for (const Inverter& inverter : inverters) {
        sum += inverter.watts;
    }
    return sum;
}

void House::move(Inverter& inverter) const {
    for (; !inverter.coming.empty() && inverter.coming.front().first <= now; inverter.coming.pop_front()) {
        inverter.obeyed = inverter.coming.front().second;
    }
    const double reach = inverter.rated * to_seconds(tick) / to_seconds(inverter.full_swing);
    const double allowed = inverter.gain * inverter.rated * inverter.obeyed / 100;
    inverter.watts = std::min(std::clamp(allowed, inverter.watts - reach, inverter.watts + reach),
                              inverter.rated * inverter.sun(seconds()));
    if (const auto phase = now.time_since_epoch() % 1s; phase == 0s) {
        inverter.sampled = std::round(inverter.watts);
    } else if (phase == 500ms) {
        inverter.reading = {inverter.sampled, now};
    }
}

void House::run(Duration time, const std::function<void()>& law) {
    for (const Instant end = now + time; now < end; now += tick) {
        while (!events_.empty() && events_.begin()->first <= now) {
            events_.extract(events_.begin()).mapped()();
        }
        double offered = 0;
        for (Inverter& inverter : inverters) {
            move(inverter);
            offered += inverter.rated * inverter.sun(seconds());
        }
        if (const auto shown = meter(-exported()); shown && now.time_since_epoch() % meter_period == 0s) {
            on_the_way_.push_back({*shown, now + meter_delay});
        }
        for (; !on_the_way_.empty() && on_the_way_.front().time <= now; on_the_way_.pop_front()) {
            grid = Watts{on_the_way_.front().value, now};
        }
        const double hours = to_seconds(tick) / 3600;
        const double room = export_limit - exported();
        score.over_wh += std::max(-room, 0.0) * hours;
        score.given_up_wh += std::max(std::min(room, offered - production()), 0.0) * hours;
        law();
    }
}

void House::command(std::size_t inverter, std::optional<double> percent, std::optional<double> expected,
                    const Done& done) {
    const double luck = between(random, 0, 1);
    events_.emplace(now + inverters.at(inverter).command_time, [=, this] {
        Inverter& one = inverters.at(inverter);
        const double found = one.limit;
        const bool taken = percent && luck >= lost / 2 && expected.value_or(found) == found;
        if (taken) {
            one.limit = *percent;
            one.coming.emplace_back(now + one.dead_time, *percent);
            ++one.writes;
        }
        if (luck >= lost) {
            done(taken ? Result::applied : Result::deferred, found);
        } else {
            events_.emplace(now + 1s, [done, found] { done(Result::no_answer, found); });
        }
    });
}

House seeded_day(unsigned seed, Duration meter_delay) {
    House house;
    house.random.seed(seed);
    house.random.discard(10);
    house.inverters.front().sun = cloudy_sun(house.random);
    house.load = restless_load(house.random);
    house.meter_delay = meter_delay;
    house.lost = 0.02;
    return house;
}

Gateway::Gateway(House& house) : throttles(house.inverters.size()), house_(house) {
    online.set_link(mapping::Link::online, {});
}

void Gateway::carry_out(std::size_t index, const mapping::Throttle::Turn& turn) {
    const auto done = [this, index](Result result, double found) {
        const mapping::LimitManner manner{false, true, decimal(house_.inverters[index].step)};
        throttles[index].finish({result}, decimal(found), manner, house_.now);
    };
    house_.command(index, turn.percent.transform(&Decimal::to_double), turn.expected.to_double(), done);
}

void Gateway::operator()() {
    const Instant now = house_.now;
    const bool fresh = house_.grid && now - house_.grid->time <= 5s;
    mapping::Site site{
        now, house_.export_limit, fresh ? house_.grid : std::nullopt, {}, house_.other(house_.seconds())};
    for (std::size_t i = 0; i < throttles.size(); ++i) {
        const Inverter& inverter = house_.inverters[i];
        if (const mapping::Throttle& throttle = throttles[i]; throttle.is_ready()) {
            site.inverters.push_back({std::to_string(i), inverter.rated, inverter.step, throttle.most().to_double(),
                                      throttle.in_force().to_double(), throttle.since(), inverter.reading});
        } else {
            site.others += inverter.watts;
        }
    }
    regulation = regulate(std::move(regulation), site);
    for (std::size_t i = 0; i < throttles.size(); ++i) {
        const auto track = regulation.inverters.find(std::to_string(i));
        throttles[i].steer(track == regulation.inverters.end() ? Decimal{} : decimal(track->second.percent()));
        if (const auto turn = throttles[i].next_turn(online, now)) {
            carry_out(i, *turn);
        }
    }
}

void Gateway::run(Duration time, const std::function<void()>& watch) {
    house_.run(time, [&] {
        (*this)();
        watch();
    });
}

} // namespace tests::house
