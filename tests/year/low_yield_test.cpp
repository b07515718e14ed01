// Years of clouds, snow, shade and power limits on unlike roofs, through the image into the watch.
#include "mapping/events/watch.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/sanitized.hpp"
#include "tests/year/roofs.hpp"

#include <fmt/format.h>

namespace yields {
namespace {

using namespace mapping;
using namespace std::chrono_literals;
using tests::Roof;
using tests::Weather;

struct Machine {
    std::string serial;
    double rated;
    std::vector<Roof> roofs;
    bool limited = false; ///< to 30 % on every third day, and to 0 for a week in May
};

const std::vector<Machine> farm{
    {"A", 6000, {{3300, 0, 45}, {3300, 0, 45, 0, 14}}},
    {"B", 5000, {{3000, -90, 30, 0, 99, 3}, {3000, 90, 30, 0, 99, 6}}},
    {"C", 8000, {{3000, 0, 12, 17, 99, 12}, {3000, 10, 12, 0, 99, 9}, {3000, 180, 25, 0, 99, 20}}},
    {"D", 3000, {{3600, -20, 35, 0, 9, 1}}, true},
};
const std::vector<Machine> south_and_north{{"A", 6000, {{4000, 0, 40}, {3000, 180, 40, 0, 99, 15}}}};

struct Failure {
    std::string serial{};
    std::size_t input = 0;
    double left = 1; ///< of its power
    int from = 0;
    int until = 9999;
};

class Estate {
public:
    Estate(std::vector<Machine> machines, unsigned seed, int first_day)
        : weather(seed, 800), day(first_day), machines_(std::move(machines)) {
        image_.set_port("bus", true, now_);
        for (const Machine& machine : machines_) {
            Identity identity{.serial = machine.serial};
            for (int input = 0; input < std::ssize(machine.roofs); ++input) {
                identity.points.push_back(PvInput{input}.voltage);
            }
            image_.introduce("bus", identity, now_);
        }
        restart();
    }

    void live_a_day() {
        constexpr int minutes = 10;
        for (int minute = 0; minute < 24 * 60; minute += minutes) {
            if (minute < 3 * 60 || minute > 21 * 60) {
                continue;
            }
            now_ = {Instant{} + 24h * day + 1min * minute,
                    std::chrono::sys_days{std::chrono::January / 1 / 2026} + 24h * day + 1min * minute};
            const tests::Light light = weather.at(day, minute / 60.0);
            for (const Machine& machine : machines_) {
                image_.update("bus", machine.serial, readings_of(machine, light), now_);
            }
            watch_->review(now_);
        }
        if (++day % 10 == 0) {
            restart();
        }
    }

    [[nodiscard]] const Names& problems(const std::string& serial) const { return image_.device(serial)->problems(); }

    Weather weather;
    int day;
    Failure failure;
    Names told;

private:
    void restart() {
        WatchRecords kept = watch_ ? watch_->take_unsaved(true) : WatchRecords{};
        watch_.emplace(image_, Watch::Outlets{[this](const Event& event) {
                                                  told.push_back(fmt::format("{} {}: {} (day {})", event.serial,
                                                                             event.name, event.detail, day));
                                              },
                                              [](const Device&) { return std::nullopt; }});
        watch_->restore(std::move(kept));
    }

    Readings readings_of(const Machine& machine, const tests::Light& light) {
        const int limit = !machine.limited ? 100 : day % 365 / 7 == 19 ? 0 : day % 3 == 0 ? 30 : 100;
        std::vector<double> offered;
        double sum = 0;
        for (const Roof& roof : machine.roofs) {
            const bool failed = machine.serial == failure.serial && offered.size() + 1 == failure.input &&
                                day >= failure.from && day < failure.until;
            sum += offered.emplace_back(roof.watts(light) * weather.flicker() * (failed ? failure.left : 1));
        }
        const double taken = std::min(sum, machine.rated * limit / 100);
        const auto watts = [](double value) { return Decimal{std::lround(value)}; };
        Readings readings{
            {"ac_power", watts(0.96 * taken)}, {"rated_power", watts(machine.rated)}, {"power_limit", Decimal{limit}}};
        for (int input = 0; const double one : offered) {
            readings.push_back({PvInput{input++}.power, watts(sum > 0 ? one * taken / sum : 0)});
        }
        return readings;
    }

    std::vector<Machine> machines_;
    Now now_{};
    Image image_{{.buses = {{.name = "bus", .offline_after = 1h}}}, {[](auto&&, auto) {}, [](auto&&, bool) {}}, now_};
    std::optional<Watch> watch_;
};

constexpr unsigned seeds = tests::sanitized ? 1 : 12;

/// How many sunny days had begun when it was told, for a failure a month after the installation.
int sunny_days_to_find(Estate& estate, const std::string& wanted) {
    int sunny = 0;
    while (estate.told.empty() && estate.day < estate.failure.from + 100) {
        sunny += estate.day >= estate.failure.from && estate.weather.of(estate.day) == Weather::Kind::sunny ? 1 : 0;
        estate.live_a_day();
    }
    REQUIRE(estate.told.size() == 1);
    CHECK_THAT(estate.told.front(), Catch::Matchers::StartsWith(wanted));
    return sunny;
}

} // namespace

TEST_CASE("clouds and snow and shade and unlike roofs and a power limit raise no alarm in a year") {
    for (unsigned seed = 1; seed <= seeds; ++seed) {
        for (const auto* machines : {&farm, &south_and_north}) {
            const int first_day = 30 * static_cast<int>(seed);
            Estate estate{*machines, seed, first_day};
            while (estate.day < first_day + (tests::sanitized ? 40 : 365)) {
                estate.live_a_day();
            }
            CAPTURE(seed, machines->size());
            CAPTURE(estate.told);
            CHECK(estate.told.empty());
        }
    }
}

TEST_CASE("a dead string is found within two sunny days in any month") {
    const std::vector<std::pair<Failure, std::string>> failures{
        {{"A", 2, 0}, "A low_yield: PV input 2 makes 0 %"},
        {{"B", 1, 0}, "B low_yield: PV input 1 makes 0 %"},
        {{"C", 2, 0}, "C low_yield: PV input 2 makes 0 %"},
        {{"D", 1, 0}, "D low_yield: the inverter makes 0 %"},
    };
    for (unsigned seed = 1; seed <= seeds; ++seed) {
        for (const auto& [failure, wanted] : failures) {
            Estate estate{farm, seed, 30 * static_cast<int>(seed)};
            estate.failure = failure;
            estate.failure.from = estate.day + 30;
            // One that dies under snow is taken for snow.
            while (estate.weather.snow_age(estate.failure.from) < 25 ||
                   estate.weather.snow_age(estate.failure.from + 10) < 10) {
                ++estate.failure.from;
            }
            CAPTURE(seed, wanted, estate.failure.from);
            CHECK(sunny_days_to_find(estate, wanted) <= 2);
        }
    }
}

TEST_CASE("one of two strings on an input is found too and its repair ends the problem") {
    for (unsigned seed = 1; seed <= seeds; ++seed) {
        Estate estate{farm, seed, 70 + 10 * static_cast<int>(seed)};
        estate.failure = {"A", 1, 0.5, estate.day + 30};
        CAPTURE(seed);
        CHECK(sunny_days_to_find(estate, "A low_yield: PV input 1 makes") <= 2);
        const int mended = estate.failure.until = estate.day + 21;
        while (estate.day < mended) {
            estate.live_a_day();
            REQUIRE(estate.problems("A") == Names{"low_yield"});
        }
        while (estate.day < mended + 20) {
            estate.live_a_day();
        }
        CHECK(estate.problems("A").empty());
        CHECK(estate.told.size() == 1);
    }
}

} // namespace yields
