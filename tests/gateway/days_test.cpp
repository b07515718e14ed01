#include "gateway/config/text_file.hpp"
#include "gateway/store/store.hpp"
#include "gateway/system/temporary.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/damage.hpp"

namespace gateway::days {
namespace {

using namespace std::chrono_literals;
using mapping::Decimal;
using Lines = std::vector<std::string>;

/// Central European time, spelled out so that no zone file is needed. Its clocks go forward on 29 March 2026.
struct Berlin {
    Berlin() { set("CET-1CEST,M3.5.0,M10.5.0/3"); }
    Berlin(const Berlin&) = delete;
    ~Berlin() { set("UTC0"); }
    static void set(const char* zone) {
        ::setenv("TZ", zone, 1);
        ::tzset();
    }

    /// A steady 1 kW, from the site's midnight on 28 March.
    static Samples hours(int from, int to) {
        Samples samples;
        for (int hour = from; hour < to; ++hour) {
            const mapping::WallTime time =
                std::chrono::sys_days{std::chrono::March / 27 / 2026} + 23h + 1h * hour + 3599s;
            samples.push_back({0, time, "A", Decimal{1000}, Decimal{1}, Decimal{5001 + hour}});
        }
        return samples;
    }

    static Lines days_of(Store& store, const EnergyQuery& query = {"A"}) {
        Lines lines;
        for (const auto& sum : store.energy(query)) {
            lines.push_back(date_text(sum.first, query.period) + " " +
                            mapping::text_of(mapping::value_of(sum.energy[0])));
        }
        return lines;
    }

    TemporaryDirectory directory;
    const Lines three_days{"2026-03-28 24", "2026-03-29 23", "2026-03-30 24"};
};

} // namespace

TEST_CASE_METHOD(Berlin, "the history of version 1 is booked on the site's days") {
    {
        Database old{state_file(directory.path()), Database::Mode::create};
        old.execute(read_file(PVGATE_SOURCE_DIR "/tests/gateway/state_version_1.sql"));
        auto insert = old.prepare("INSERT INTO history VALUES (NULL, 60, ?, 'A', 1000000000, 1000000, ?)");
        for (const auto& sample : hours(0, 71)) {
            insert.with(mapping::whole_seconds(sample.time.time_since_epoch()), sample.energy_total->millionths())
                .step();
        }
    }
    Store store{directory.path()};
    store.commit();
    CHECK(days_of(store) == three_days);
    CHECK(days_of(store, {"A", mapping::Period::month}) == Lines{"2026-03 71"});
    const mapping::Day sunday{std::chrono::March / 29 / 2026};
    CHECK(days_of(store, {"", mapping::Period::day, sunday, sunday}) == Lines{"2026-03-29 23"});
}

TEST_CASE_METHOD(Berlin, "the days outlast the history, and a crash books nothing twice") {
    for (int hour = 0; hour < 71; ++hour) {
        Store store{directory.path()};
        store.add(hours(hour, hour + 1), {1h, 5h});
        store.commit();
        store.book();
        // Two lives in three end before the days are saved.
        if (hour % 3 == 0) {
            store.commit();
        }
    }
    Store store{directory.path()};
    store.commit();
    CHECK(store.history({}).samples.size() == 5);
    CHECK(days_of(store) == three_days);
}

TEST_CASE_METHOD(Berlin, "a year that is over still shows what is booked on it later") {
    const auto earlier = [](Samples samples) {
        for (auto& sample : samples) {
            sample.time -= std::chrono::days{2 * 365};
        }
        return samples;
    };
    const EnergyQuery years{"A", mapping::Period::year};
    Store store{directory.path()};
    store.commit();
    CHECK(days_of(store, years).empty());
    for (const int end : {10, 20}) {
        store.add(earlier(hours(end - 10, end)), {});
        store.commit();
        const Lines right{"2024 " + std::to_string(end)};
        CHECK(days_of(store, years) == right);
        store.flush();
        store.commit();
        CHECK(days_of(store, years) == right);
        CHECK(days_of(store, years) == right);
        CHECK(days_of(store, {"B", mapping::Period::year}).empty());
        CHECK(days_of(store, {"A", mapping::Period::year, mapping::Day{2025y / 1 / 1}}).empty());
    }
}

TEST_CASE_METHOD(Berlin, "the days are kept with the history off") {
    for (const auto& [from, to] : {std::pair{0, 30}, {30, 71}}) {
        Store store{directory.path()};
        store.commit();
        store.book();
        store.add_to_days(hours(from, to));
        store.flush();
        store.commit();
    }
    Store store{directory.path()};
    store.commit();
    CHECK(days_of(store) == three_days);
    CHECK(store.history({}).samples.empty());
}

TEST_CASE_METHOD(Berlin, "days and events are carried out of a damaged file") {
    {
        Store store{directory.path()};
        store.add(hours(0, 2000), {});
        store.add(mapping::Event{{}, "A", "lost", "first"});
        store.add(mapping::Event{{}, "A", "back", "second"});
        store.commit();
        store.book();
        store.commit();
    }
    tests::overwrite_page(state_file(directory.path()), tests::table_leaf, 0.5);
    Store store{directory.path()};
    store.commit();
    store.inspect();
    REQUIRE(store.damage().contains("set aside"));
    CHECK(days_of(store, {"A", mapping::Period::year}) == Lines{"2026 2000"});
    REQUIRE(store.events({}).size() == 2);
    CHECK(store.events({}).front().detail == "second");
}

TEST_CASE_METHOD(Berlin, "when the records are lost, the days that the history still holds count once") {
    {
        Store store{directory.path()};
        for (int hour = 0; hour < 71; ++hour) {
            store.add(hours(hour, hour + 1), {1h, 24h});
            store.commit();
            store.book();
        }
        store.flush();
        store.commit();
    }
    Database{state_file(directory.path()), Database::Mode::existing}.execute("UPDATE documents SET body = 'x'");
    Store store{directory.path()};
    store.commit();
    REQUIRE(store.damage().contains("set aside"));
    CHECK(days_of(store) == three_days);
}

TEST_CASE("a flood of limits pushes no other event out") {
    const TemporaryDirectory directory;
    Store store{directory.path()};
    store.add(mapping::Event{{}, "A", "lost", ""});
    for (int number = 0; number < 12'000; ++number) {
        store.add(mapping::Event{{}, "B", "limit", std::to_string(number)});
        if (number % 4000 == 0) {
            store.commit();
        }
    }
    store.commit();
    CHECK(store.events({.limit = 20'000}).size() == 5001);
    CHECK(store.events({.limit = 1}).at(0).detail == "11999");
    CHECK(store.events({.serial = "A"}).size() == 1);
}

} // namespace gateway::days
