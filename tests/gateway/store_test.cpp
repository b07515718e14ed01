#include "gateway/config/text_file.hpp"
#include "gateway/store/store.hpp"
#include "gateway/system/temporary.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/damage.hpp"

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

/// Through all its pages.
Samples all_of(Store& store, const HistoryQuery& query = {}) {
    Samples all;
    for (std::optional rest{query}; rest;) {
        HistoryPage page = store.history(*rest);
        std::ranges::move(page.samples, std::back_inserter(all));
        rest = page.rest;
    }
    return all;
}

std::vector<std::int64_t> ids_of(const Samples& samples) {
    std::vector<std::int64_t> ids(samples.size());
    std::ranges::transform(samples, ids.begin(), &mapping::HistorySample::id);
    return ids;
}

/// Starts on `directory`, stores so many rounds of samples, and gives the first one's id.
std::int64_t store_rounds(const std::filesystem::path& directory, int rounds) {
    Store store{directory};
    const std::int64_t before = store.stored().last_sample;
    store.edit(edits::history_sent(1));
    for (int minute = 0; minute < rounds; ++minute) {
        store.add(round_at(60LL * minute), {});
    }
    store.commit();
    return all_of(store, {.after_id = before}).at(0).id;
}

std::size_t files_set_aside(const std::filesystem::path& directory) {
    return static_cast<std::size_t>(
        std::ranges::count_if(std::filesystem::directory_iterator{directory}, [](const auto& entry) {
            return entry.path().string().contains(".damaged-") && !entry.path().string().ends_with("-wal");
        }));
}

void check_version_1(const Stored& stored) {
    REQUIRE(stored.image.devices.size() == 1);
    const auto& inverter = stored.image.devices[0];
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
    const auto sample = all_of(store).at(0);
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
    const Samples plant = all_of(store, {.serial = ""});
    REQUIRE(plant.size() == 60);
    CHECK(plant.front().time == at(1'750'000'000 + 15 * 60));
    CHECK(all_of(store).size() == 120);
    CHECK(all_of(store, {.serial = "A", .after_id = 148}).at(0).ac_power == Decimal{2389, 1});

    const Samples thinned = all_of(store, {.serial = "", .from = 0, .to = 1200, .step = 600});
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
    SECTION("a file cut to nothing") { std::filesystem::resize_file(file, 0); }
    SECTION("no tables") {
        Database{file, Database::Mode::existing}.execute("DROP TABLE history; DROP TABLE documents");
    }
    SECTION("a record that is no JSON") {
        Database{file, Database::Mode::existing}.execute("UPDATE documents SET body = '{'");
    }
    SECTION("a record that ends early") {
        Database{file, Database::Mode::existing}.execute(R"(INSERT INTO documents VALUES ('inverter', 'A',
            '{"protocol": "solax", "address": "10", "notes": {"a": "b"}, "points": ["ac_power"], "can_limit": true}'))");
    }
    SECTION("another program's database") {
        Database{file, Database::Mode::existing}.execute("PRAGMA application_id = 1");
    }
    SECTION("a missing table") { Database{file, Database::Mode::existing}.execute("DROP TABLE history"); }
    begin();
    CHECK(files_set_aside(directory.path()) == 1);
    CHECK(Store{directory.path()}.stored().history_sent == 5);
}

TEST_CASE("every range and step gives the same samples in pages of any size, also where the clock was set back") {
    const TemporaryDirectory directory;
    Store store{directory.path()};
    for (const std::int64_t clock : {1000, 5000, 1030, 0}) {
        for (int minute = 0; minute < 20; ++minute) {
            store.add(round_at(clock + 60LL * minute), {});
        }
    }
    store.commit();
    const Samples everything = all_of(store);
    REQUIRE(everything.size() == 160);
    using Range = std::pair<std::int64_t, std::int64_t>;
    const auto [from, to] =
        GENERATE(Range{0, HistoryQuery{}.to}, Range{1100, 1700}, Range{5000, 5001}, Range{3000, 4000});
    const auto serial =
        GENERATE(std::optional<std::string>{}, std::optional<std::string>{""}, std::optional<std::string>{"A"});
    const std::int64_t any_step = GENERATE(0LL, 1LL, 600LL, 0x7FFF'FFFF'FFFF'FFFFLL);
    const std::int64_t step = serial ? any_step : 0;
    std::map<std::int64_t, std::int64_t> wanted;
    for (const auto& sample : everything) {
        const auto time = mapping::whole_seconds(sample.time.time_since_epoch());
        if (time >= from && time < to && sample.serial == serial.value_or(sample.serial)) {
            wanted[step > 0 ? time / step : sample.id] = sample.id;
        }
    }
    std::vector<std::int64_t> ids(wanted.size());
    std::ranges::transform(wanted, ids.begin(), [](const auto& entry) { return entry.second; });
    for (const std::int64_t limit : {1, 7, 500}) {
        CHECK(ids_of(all_of(store, {.serial = serial, .from = from, .to = to, .step = step, .limit = limit})) == ids);
    }
}

TEST_CASE("a lost file is reported, and history ids go on above every earlier one") {
    const TemporaryDirectory directory;
    const auto file = state_file(directory.path());
    CHECK(Store{directory.path()}.damage().empty());
    CHECK(store_rounds(directory.path(), 8) == 1);
    CHECK(Store{directory.path()}.damage().empty());
    if (GENERATE(false, true)) {
        // Release 0.1.0 kept no such file.
        std::filesystem::remove(directory.path() / "pvgate.ids");
        std::filesystem::resize_file(file, 0);
    }
    std::int64_t last = 16;
    const std::vector<std::pair<std::function<void()>, std::string>> mishaps{
        {[&] { std::filesystem::resize_file(file, 0); }, "is damaged (it is empty)"},
        {[&] { std::ofstream{file} << std::string(5000, 'x'); }, "is damaged"},
        {[&] { std::filesystem::remove(file); }, "is missing"}};
    for (const auto& [mishap, report] : mishaps) {
        mishap();
        // This start stores no sample.
        CHECK(Store{directory.path()}.damage().contains(report));
        const std::int64_t next = store_rounds(directory.path(), 8);
        CHECK(next > last);
        CHECK(next < (1LL << 53));
        last = next + 15;
    }
    CHECK(store_rounds(directory.path(), 1) == last + 1);
}

TEST_CASE("history ids go on rising when a backup takes the place of a newer file") {
    const TemporaryDirectory directory;
    const auto file = state_file(directory.path());
    store_rounds(directory.path(), 8);
    std::filesystem::rename(file, directory.path() / "backup");
    const std::int64_t meanwhile = store_rounds(directory.path(), 1);
    std::filesystem::rename(directory.path() / "backup", file);
    CHECK(store_rounds(directory.path(), 1) > meanwhile + 1);
}

TEST_CASE("a damaged page costs the history only the samples on it") {
    const TemporaryDirectory directory;
    store_rounds(directory.path(), 5000);
    const char kind = GENERATE(tests::table_leaf, tests::index_leaf);
    const double position = GENERATE(0.0, 0.4, 1.0);
    INFO(int{kind} << " at " << position);
    tests::overwrite_page(state_file(directory.path()), kind, position);
    Store store{directory.path()};
    store.commit();
    if (kind == tests::table_leaf) {
        // Found with nobody asking for the history.
        for (int second = 0; second < 5; ++second) {
            store.inspect();
        }
        CHECK(store.damage().contains("is damaged"));
    }
    const auto thinned =
        all_of(store, {.serial = "", .step = 60}).size() + all_of(store, {.serial = "A", .step = 60}).size();
    CHECK(store.damage().contains("is damaged"));
    const Samples kept = all_of(store);
    CHECK(kept.size() == thinned);
    // A page holds fewer than 200 samples.
    CHECK(kept.size() > (kind == tests::table_leaf ? 9800 : 9999));
    CHECK(std::ranges::all_of(kept, [](const auto& sample) {
        return sample.time == at((sample.id - 1) / 2 * 60) && sample.serial == (sample.id % 2 == 0 ? "A" : "");
    }));
    CHECK(store.stored().history_sent == 1);
    CHECK(store.stored().last_sample >= 10'000);
    CHECK(files_set_aside(directory.path()) == 1);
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
        CHECK(all_of(store).size() == 2);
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

TEST_CASE("a meter and its samples are stored, also in a file that was made without them") {
    const TemporaryDirectory directory;
    Database{state_file(directory.path()), Database::Mode::create}.execute(read_file(
        std::string{PVGATE_SOURCE_DIR "/tests/gateway/"} + GENERATE("state_version_1.sql", "state_version_2.sql")));
    const mapping::Identity meter{.serial = "mains", .kind = mapping::DeviceKind::meter, .role = mapping::Role::grid};
    {
        Store store{directory.path()};
        store.edit(edits::checkpoint({{{meter, "cellar", 2}}, {}, {}}));
        store.add({{0, at(1'750'000'060), "mains", Decimal{-400}, {}, {}, Decimal{132'181, 3}, Decimal{}},
                   {0, at(1'750'000'060), "", Decimal{1000}, {}, {}, {}, {}, Decimal{-400}, Decimal{600}}},
                  {});
        store.commit();
    }
    Store store{directory.path()};
    CHECK(store.stored().image.devices.at(0).identity.kind == mapping::DeviceKind::inverter);
    CHECK(store.stored().image.devices.at(1).identity == meter);
    store.commit();
    const Samples all = all_of(store);
    REQUIRE(all.size() == 3);
    CHECK(history_payload(all[0]).ends_with(R"("ac_power":555,"energy_today":null,"energy_total":2398.3})"));
    CHECK(history_payload(all[1]).ends_with(R"("energy_total":null,"energy_imported":132.181,"energy_exported":0})"));
    CHECK(history_payload(all[2]).ends_with(R"("energy_total":null,"grid_power":-400,"load_power":600})"));
    CHECK(files_set_aside(directory.path()) == 0);
}

} // namespace gateway
