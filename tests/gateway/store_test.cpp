#include "gateway/config/text_file.hpp"
#include "gateway/store/store.hpp"
#include "gateway/system/temporary.hpp"
#include "tests/support/catch.hpp"

#include <algorithm>
#include <fstream>

namespace gateway {
namespace {

using namespace std::chrono_literals;
using mapping::Decimal;

mapping::WallTime at(std::int64_t seconds) { return mapping::WallTime{std::chrono::seconds{seconds}}; }

Samples round_at(std::int64_t seconds) {
    return {{0, at(seconds), "", Decimal{seconds}, {}, {}}, {0, at(seconds), "A", Decimal{2389, 1}, Decimal{}, {}}};
}

std::size_t files_set_aside(const std::filesystem::path& directory) {
    return static_cast<std::size_t>(
        std::ranges::count_if(std::filesystem::directory_iterator{directory}, [](const auto& entry) {
            return entry.path().string().contains(".damaged-") && !entry.path().string().ends_with("-wal");
        }));
}

void check_version_1(const Stored& stored) {
    REQUIRE(stored.image.inverters.size() == 1);
    const auto& inverter = stored.image.inverters[0];
    CHECK(inverter.identity ==
          mapping::Identity{
              "XMU062AA000001", "solax", "10", {{"power_scale", "0.1"}}, {"ac_power", "energy_total"}, true});
    CHECK(inverter.bus == "roof");
    CHECK(inverter.unit == 7);
    CHECK(inverter.seen == std::vector<mapping::Point>{"ac_power"});
    CHECK(number_in(inverter.facts, "grid_voltage_max") == Decimal{2875, 1});
    CHECK(inverter.facts.at(0).value == mapping::Value{"V1.00"});
    const auto& today = stored.image.counters.at(0).second.at(0);
    CHECK((today.value == Decimal{2, 1} && today.raw == Decimal{1, 1} && today.offset == Decimal{1, 1} &&
           today.night_over));
    const auto& total = stored.image.counters.at(0).second.at(1);
    CHECK((total.value == Decimal{23983, 1} && total.time == at(1'750'000'000)));
    const auto plant = stored.image.plant.value();
    CHECK((plant.settled && plant.total == Decimal{5000} && plant.today == Decimal{3} &&
           plant.last_output == at(1'750'000'000)));
    const auto& limit = stored.limits.at("XMU062AA000001");
    CHECK(limit.request == mapping::LimitRequest{Decimal{40}, 120s, true});
    CHECK((limit.own == Decimal{100} && limit.fallback == Decimal{80} && limit.ends == at(1'750'000'120)));
    CHECK(limit.writes == std::vector{at(1'750'000'000)});
    CHECK(stored.topics == mapping::Topics{"solar", "roof", "ha", true});
    CHECK(stored.stale_topics == std::vector<std::string>{"solar/old/status"});
    CHECK(stored.history_sent == 41);
}

} // namespace

TEST_CASE("state of schema version 1 opens whole, and is written back the same") {
    const TemporaryDirectory old;
    Database{state_file(old.path()), Database::Mode::create}.execute(
        read_file(PVGATE_SOURCE_DIR "/tests/gateway/state_version_1.sql"));
    Store store{old.path()};
    const Stored stored = store.stored();
    check_version_1(stored);
    store.commit();
    const auto sample = store.history({}).at(0);
    CHECK((sample.id == 42 && sample.time == at(1'750'000'000) && sample.ac_power == Decimal{555} &&
           !sample.energy_today));
    CHECK(store.to_forget() == std::vector<std::string>{"RETIRED"});

    const TemporaryDirectory fresh;
    {
        Store copy{fresh.path()};
        for (const Edits& part :
             {edits::checkpoint(stored.image), edits::limit("XMU062AA000001", stored.limits.begin()->second),
              edits::topics(*stored.topics), edits::stale_topics(stored.stale_topics, true), edits::history_sent(41)}) {
            copy.edit(part);
        }
        copy.commit();
    }
    check_version_1(Store{fresh.path()}.stored());
}

TEST_CASE("history is kept for its time, whatever the wall clock does") {
    const TemporaryDirectory directory;
    const HistoryConfig hour{1min, 1h};
    for (const std::int64_t clock : {1'750'000'000LL, 0LL, 4'000'000'000LL}) {
        Store store{directory.path()};
        for (int minute = 0; minute < 25; ++minute) {
            store.add(round_at(clock + 60LL * minute), hour);
            store.commit();
        }
    }
    Store store{directory.path()};
    store.commit();
    const Samples plant = store.history({.serial = ""});
    REQUIRE(plant.size() == 60);
    CHECK(plant.front().time == at(1'750'000'000 + 15 * 60));
    CHECK(store.history({}).size() == 120);
    CHECK(store.history({.serial = "A", .after_id = 148}).at(0).ac_power == Decimal{2389, 1});

    const Samples thinned = store.history({.serial = "", .from = 0, .to = 1200, .step = 600});
    REQUIRE(thinned.size() == 2);
    CHECK(thinned[0].ac_power == Decimal{540});
    CHECK(thinned[1].ac_power == Decimal{1140});
}

TEST_CASE("every kind of damage is set aside") {
    const TemporaryDirectory directory;
    const auto file = state_file(directory.path());
    const auto begin = [&] {
        Store store{directory.path()};
        store.edit(edits::history_sent(5));
        store.add(round_at(0), {});
        store.commit();
    };
    begin();
    SECTION("a file cut short") { std::filesystem::resize_file(file, 5000); }
    SECTION("a record that is no JSON") {
        Database{file, Database::Mode::existing}.execute("UPDATE documents SET body = '{'");
    }
    SECTION("another program's database") {
        Database{file, Database::Mode::existing}.execute("PRAGMA application_id = 1");
    }
    SECTION("a missing table") { Database{file, Database::Mode::existing}.execute("DROP TABLE history"); }
    begin();
    CHECK(files_set_aside(directory.path()) == 1);
    CHECK(Store{directory.path()}.stored().history_sent == 5);
}

TEST_CASE("damage that shows while running loses no record") {
    const TemporaryDirectory directory;
    {
        Store store{directory.path()};
        store.edit(edits::history_sent(5));
        store.commit();
        Database{state_file(directory.path()), Database::Mode::existing}.execute("DROP TABLE history");
        store.add(round_at(0), {});
        store.commit();
        CHECK(store.history({}).size() == 2);
    }
    CHECK(files_set_aside(directory.path()) == 1);
    CHECK(Store{directory.path()}.stored().history_sent == 5);
}

TEST_CASE("state on a disk that is mounted late is not overwritten") {
    const TemporaryDirectory directory;
    const auto mount = directory.path() / "mount";
    std::ofstream{mount} << "not a directory yet";
    std::optional<Store> early{mount / "state"};
    early->edit(edits::history_sent(1));
    CHECK_THROWS_AS(early->commit(), StoreError);
    std::filesystem::remove(mount);
    {
        Store real{mount / "state"};
        real.edit(edits::history_sent(99));
        real.commit();
    }
    CHECK_THROWS_AS(early->commit(), StoreError);
    early.reset();
    CHECK(Store{mount / "state"}.stored().history_sent == 99);
}

} // namespace gateway
