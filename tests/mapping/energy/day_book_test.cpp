#include "mapping/energy/periods.hpp"
#include "tests/mapping/rig.hpp"

using namespace tests;

namespace {

using Lines = std::vector<std::string>;

/// A site two hours ahead of UTC. Hours count from its midnight on the 29th of June.
struct Booking {
    void take(const std::string& serial, int hour, std::optional<int> watts, std::string_view total,
              std::string_view today = "") {
        book.take({0, first + 1h * (hour - 2), serial, watts.transform([](int whole) { return Decimal{whole}; }),
                   Decimal::parse(today), dec(total)});
    }

    /// A sample each hour, of 1 kW from 08:00 to 18:00. `total` is the counter at hour 0.
    void run(const std::string& serial, int from, int to, int total = 1000) {
        for (int hour = from; hour <= to; ++hour) {
            const int today = std::clamp(hour % 24 - 8, 0, 10);
            take(serial, hour, hour % 24 >= 8 && hour % 24 < 18 ? 1000 : 0,
                 std::to_string(total + hour / 24 * 10 + today), std::to_string(today));
        }
    }

    [[nodiscard]] Lines sums(const std::string& serial, Period period = Period::day, std::size_t counter = 0) const {
        PeriodSums all{period, first + std::chrono::days{400}};
        for (const auto& [key, entry] : book.unsaved()) {
            if (key.serial == serial) {
                all.add(key, entry);
            }
        }
        Lines lines;
        for (const auto& [start, energy, partial] : all.finish()) {
            lines.push_back(date_text(start, period) + (partial ? " >=" : " ") +
                            (energy.at(counter) ? energy.at(counter)->str() : "?"));
        }
        return lines;
    }

    static constexpr Day first{std::chrono::June / 29 / 2026};
    DayBook book{[](WallTime time) { return std::chrono::floor<std::chrono::days>(time + 2h); }};
};

} // namespace

TEST_CASE_METHOD(Booking, "the first day is the inverter's own count and the plant is the sum") {
    run("A", 12, 47);
    run("B", 20, 47, 5000);
    CHECK(sums("A") == Lines{"2026-06-29 10", "2026-06-30 10"});
    CHECK(sums("B") == Lines{"2026-06-29 >=?", "2026-06-30 10"});
    CHECK(sums("") == Lines{"2026-06-29 >=10", "2026-06-30 20"});
}

TEST_CASE_METHOD(Booking, "a gap within a day or over a night loses nothing") {
    run("A", 8, 10);
    run("A", 16, 19);
    run("A", 31, 47);
    CHECK(sums("A") == Lines{"2026-06-29 10", "2026-06-30 10"});
}

TEST_CASE_METHOD(Booking, "what was made in a gap of days counts only for a period that holds all of them") {
    run("A", 8, 36);
    run("A", 84, 110);
    run("A", 130, 143);
    CHECK(sums("A") == Lines{"2026-06-29 10", "2026-06-30 >=4", "2026-07-01 >=?", "2026-07-02 >=6", "2026-07-03 >=6",
                             "2026-07-04 >=8"});
    CHECK(sums("A", Period::month) == Lines{"2026-06 >=14", "2026-07 >=26"});
    CHECK(sums("A", Period::year) == Lines{"2026 >=60"});
}

TEST_CASE_METHOD(Booking, "a counter that is reset or corrected adds nothing") {
    run("A", 8, 36);
    run("A", 37, 60, 0);
    run("A", 61, 95, 90'000);
    CHECK(sums("A") == Lines{"2026-06-29 10", "2026-06-30 >=9", "2026-07-01 >=9", "2026-07-02 10"});
}

TEST_CASE_METHOD(Booking, "a lost inverter's kept total is no day of zero") {
    run("A", 8, 23);
    for (int hour = 24; hour < 48; ++hour) {
        take("A", hour, std::nullopt, "1010");
    }
    run("A", 48, 71);
    CHECK(sums("A") == Lines{"2026-06-29 >=10", "2026-06-30 >=?", "2026-07-01 >=10"});
    CHECK(sums("A", Period::year) == Lines{"2026 >=30"});
}

TEST_CASE_METHOD(Booking, "a meter's days turn at the site's midnight and a pv meter's export is the plant's") {
    book.set_pv_meter("pv", true);
    for (int hour = 23; hour <= 49; ++hour) {
        for (const char* serial : {"mains", "pv"}) {
            book.take(
                {0, first + 1h * (hour - 2) + 59min, serial, Decimal{-5}, {}, {}, Decimal{hour}, Decimal{3LL * hour}});
        }
    }
    CHECK(sums("mains", Period::day, 1) == Lines{"2026-06-29 >=?", "2026-06-30 24", "2026-07-01 2"});
    CHECK(sums("mains", Period::day, 2).at(1) == "2026-06-30 72");
    CHECK(sums("").at(1) == "2026-06-30 72");
}

TEST_CASE_METHOD(Booking, "samples from a clock that has not been set are passed over") {
    book.take({0, WallTime{5min}, "A", Decimal{1000}, Decimal{3}, Decimal{990}});
    run("A", 12, 23);
    CHECK(sums("A") == Lines{"2026-06-29 10"});
}

TEST_CASE("a month is whole only with all of its days up to today") {
    const Day first{std::chrono::February / 1 / 2028};
    const auto partial = [&](int days, int today) {
        PeriodSums sums{Period::month, first + std::chrono::days{today}};
        for (int day = 0; day < days; ++day) {
            sums.add({"A", first + std::chrono::days{day}}, {Decimal{1}});
        }
        return sums.finish().front().partial;
    };
    CHECK_FALSE(partial(29, 100));
    CHECK(partial(28, 100));
    CHECK_FALSE(partial(10, 9));
}

TEST_CASE("a date is a year or a month or a day that exists") {
    CHECK(parse_date("2028-02-29") == std::pair{Day{std::chrono::February / 29 / 2028}, Period::day});
    CHECK(parse_date("2026") == std::pair{Day{std::chrono::January / 1 / 2026}, Period::year});
    for (const char* text : {"", "2026-02-29", "2026-13", "26-1-1", "2026-06-", "1782000000", "-1", "2026-06-21T00"}) {
        CHECK_FALSE(parse_date(text));
    }
}
