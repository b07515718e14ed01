#include "gateway/config/text_file.hpp"
#include "gateway/store/outside.hpp"
#include "gateway/store/store.hpp"
#include "gateway/system/temporary.hpp"
#include "tests/support/catch.hpp"

#include <fstream>
#include <utility>

namespace gateway {
namespace {

namespace fs = std::filesystem;

/// A store in which each minute brings a higher total and a sample.
class Saving {
public:
    Saving() {
        store.edit(
            edits::checkpoint({{{{"A", "solax", "10"}, "roof", 1}}, {}, mapping::PlantRecord{true, {}, {}, {}}}));
        save(1);
    }

    void save(int minutes) {
        for (; minutes > 0; --minutes) {
            const mapping::Decimal total{++minute};
            const mapping::WallTime time{std::chrono::minutes{minute}};
            store.edit(edits::checkpoint(
                {{}, {{"A", {{"energy_total", total, time}}}}, mapping::PlantRecord{true, total * total, {}, {}}}));
            store.add({{0, time, "A", {}, {}, total}}, {});
            store.commit();
        }
    }

    /// The files as a power cut would leave them.
    const fs::path& crash() {
        fs::copy(directory.path(), copy.path(), fs::copy_options::overwrite_existing | fs::copy_options::recursive);
        return copy.path();
    }

    TemporaryDirectory directory;
    TemporaryDirectory copy;
    Store store{directory.path()};
    int minute = 0;
};

int total_in(const Stored& stored) {
    return static_cast<int>(stored.image.counters.at(0).second.at(0).value.to_integer());
}

std::size_t samples_in(Store& store) {
    store.commit();
    return store.history({.serial = "A"}).samples.size();
}

} // namespace

TEST_CASE_METHOD(Saving, "the saves of an hour leave the state file alone, and the history shows them") {
    const std::string before = read_file(directory.path() / "pvgate.db-wal");
    save(60);
    CHECK(samples_in(store) == 61);
    CHECK(store.history({.serial = "A", .step = 1800}).samples.back().id == 61);
    CHECK((read_file(directory.path() / "pvgate.db-wal") == before));
    CHECK(read_file(directory.path() / "pvgate.db-recent").rfind('}') / 4096 == 59);
}

TEST_CASE_METHOD(Saving, "a crash loses no total and no sample, however full the journal is") {
    save(GENERATE(0, 1, 256, 257, 258, 300));
    CHECK(total_in(peek_at_state(crash())) == minute);
    for (int start = 0; start < 2; ++start) {
        Store again{copy.path()};
        CHECK(total_in(again.stored()) == minute);
        CHECK(again.stored().last_sample == minute);
        CHECK(std::cmp_equal(samples_in(again), minute));
        CHECK(again.damage().empty());
    }
    // After a stop, the state file has it all.
    fs::remove(copy.path() / "pvgate.db-recent");
    CHECK(total_in(Store{copy.path()}.stored()) == minute);
}

TEST_CASE_METHOD(Saving, "a spoilt block of the journal costs only what was in it") {
    save(3);
    const int block = GENERATE(0, 1, 2);
    std::fstream{crash() / "pvgate.db-recent", std::ios::in | std::ios::out}.seekp(block * 4096 + 100) << '7' << '\0';
    Store again{copy.path()};
    CHECK(total_in(again.stored()) == (block == 2 ? 3 : 4));
    CHECK(samples_in(again) == 3);
}

TEST_CASE_METHOD(Saving, "a spoilt block leaves the counters in step with the plant, and costs no limit") {
    store.edit(edits::limit("A", {}));
    save(2);
    store.edit(edits::checkpoint({{}, {}, mapping::PlantRecord{true, mapping::Decimal{50}, {}, {}}}));
    store.commit();
    std::fstream{crash() / "pvgate.db-recent", std::ios::in | std::ios::out}.seekp(100) << '7' << '\0';
    const Stored stored = Store{copy.path()}.stored();
    CHECK(total_in(stored) == 3);
    CHECK(stored.image.plant.value().total == mapping::Decimal{50});
    CHECK(stored.limits.contains("A"));
}

TEST_CASE_METHOD(Saving, "a journal is not laid over a state file that it does not continue") {
    save(3);
    crash();
    fs::rename(copy.path() / "pvgate.db-recent", copy.path() / "kept");
    store.add(mapping::Event{{}, "A", "lost", ""});
    save(1);
    fs::rename(crash() / "kept", copy.path() / "pvgate.db-recent");
    CHECK(total_in(Store{copy.path()}.stored()) == 5);
}

TEST_CASE_METHOD(Saving, "a journal that cannot be written leaves the saves to the state file") {
    fs::create_directory(directory.path() / "pvgate.db-recent");
    save(3);
    fs::remove(directory.path() / "pvgate.db-recent");
    CHECK(total_in(Store{crash()}.stored()) == 4);
}

TEST_CASE_METHOD(Saving, "a rebase after a crash goes by the journal, and is not undone by it") {
    save(3);
    REQUIRE(rebase_at_rest(crash()));
    CHECK(Store{copy.path()}.stored().image.plant.value().total == mapping::Decimal{4});
}

TEST_CASE("state of version 4 opens with its journal") {
    const TemporaryDirectory directory;
    Database{state_file(directory.path()), Database::Mode::create}.execute(
        read_file(PVGATE_SOURCE_DIR "/tests/gateway/state_version_3.sql") +
        "PRAGMA user_version = 4; INSERT INTO documents VALUES ('journal', '', '7')");
    fs::copy(PVGATE_SOURCE_DIR "/tests/gateway/state_version_4.journal", directory.path() / "pvgate.db-recent");
    Store store{directory.path()};
    CHECK(total_in(store.stored()) == 2399);
    store.commit();
    CHECK(history_payload(store.history({.after_id = 42}).samples.at(0)) ==
          R"({"id":43,"time":"2025-06-15T15:07:40Z","ac_power":555.5,"energy_today":null,"energy_total":2399})");
}

} // namespace gateway
