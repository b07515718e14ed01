#include "gateway/config/text_file.hpp"
#include "gateway/store/outside.hpp"
#include "gateway/store/store.hpp"
#include "gateway/system/temporary.hpp"
#include "tests/support/catch.hpp"

namespace gateway {
namespace {

using namespace std::chrono_literals;
using mapping::Decimal;

const std::string serial = "XMU062AA000001";
const mapping::WallTime then{1'750'000'000s};

struct StateFile {
    explicit StateFile(int version) {
        open(Database::Mode::create)
            .execute(read_file(PVGATE_SOURCE_DIR "/tests/gateway/state_version_" + std::to_string(version) + ".sql"));
    }
    [[nodiscard]] Database open(Database::Mode mode = Database::Mode::existing) const {
        return {state_file(directory.path()), mode};
    }

    TemporaryDirectory directory;
};

void check_what_version_2_adds(const Stored& stored) {
    REQUIRE(stored.image.links.size() == 1);
    CHECK(stored.image.links[0].first == serial);
    CHECK(stored.image.links[0].second == mapping::LinkRecord{mapping::Link::asleep, true, then, 7200s, 600s});
    CHECK(stored.image.plant.value().departures ==
          std::vector<mapping::DepartureRecord>{{serial, Decimal{2698}, Decimal{2398}, Decimal{-300}, then}});
    CHECK(stored.image.counters.at(0).second.at(1).uncounted == Decimal{5, 2});
    CHECK(stored.limits.at(serial).owners == Decimal{80});
    CHECK(stored.limits.at(serial).written == Decimal{40});
}

} // namespace

TEST_CASE("state of version 1 becomes version 4 at the first write, and loses nothing") {
    const StateFile file{1};
    auto before = file.open();
    const Documents documents = read_documents(before);
    const Stored stored = peek_at_state(file.directory.path());
    CHECK(before.number("PRAGMA user_version") == 1);
    CHECK(stored.image.links.empty());
    CHECK(stored.image.plant.value().departures.empty());
    CHECK_FALSE(stored.limits.at(serial).written);

    Store{file.directory.path()}.commit();
    auto after = file.open();
    CHECK(after.number("PRAGMA user_version") == 4);
    Documents kept = read_documents(after);
    CHECK(kept.erase({"journal"}) == 1);
    CHECK(kept == documents);
    CHECK(after.number("SELECT count(*) FROM history") == 1);
}

TEST_CASE("state of version 2 opens whole, and is written back the same") {
    const StateFile file{2};
    const Stored stored = peek_at_state(file.directory.path());
    check_what_version_2_adds(stored);

    const TemporaryDirectory fresh;
    Store copy{fresh.path()};
    copy.edit(edits::checkpoint(stored.image));
    copy.edit(edits::limit(serial, stored.limits.at(serial)));
    check_what_version_2_adds(copy.stored());
    copy.edit(edits::forget(serial));
    CHECK(copy.stored().image.links.empty());
}

TEST_CASE("state of version 3 opens whole, and is written back the same") {
    const StateFile file{3};
    Store store{file.directory.path()};
    store.commit();
    const Stored stored = store.stored();
    CHECK(stored.lone_plant);
    CHECK(stored.watch.told.at(serial) == mapping::Troubles{"lost", {"isolation"}, {2}});
    const mapping::YieldSource& source = stored.watch.yields.at(serial).at(0);
    const mapping::Comparison& beside = source.comparisons.at(0);
    CHECK((source.best == 1400 && beside.run.reported && beside.run.hours == 9 && beside.dimmed == 480'000));
    const auto& usual = beside.hours.at(12);
    CHECK((usual.light == 2800 && usual.share == 0.5F && usual.spread == 0.0625F && usual.learnt == 486'108));
    CHECK((stored.booking.sample == 42 && stored.booking.marks.at({serial, 0}).value == Decimal{23983, 1}));
    CHECK(event_payload(store.events({}).at(0)) ==
          R"({"time":"2025-06-15T15:06:40Z","serial":"XMU062AA000001","event":"fault","detail":"isolation"})");
    CHECK(store.energy({serial}).at(1).energy[0] == Decimal{2});
    CHECK(store.energy({serial, mapping::Period::month}).at(0).energy[0] == Decimal{125, 1});

    auto database = file.open();
    const Documents before = read_documents(database);
    for (const Edits& part : {edits::watch(stored.watch), edits::booking(stored.booking), edits::lone_plant(true)}) {
        for (const auto& [key, text] : part) {
            CHECK(before.at(key) == text);
        }
    }
}

TEST_CASE("a rebase at rest changes the plant's total and nothing else") {
    const StateFile file{GENERATE(1, 2)};
    auto database = file.open();
    Documents before = read_documents(database);
    {
        const Store running{file.directory.path()};
        CHECK_THROWS_AS(rebase_at_rest(file.directory.path()), StoreError);
    }
    CHECK(read_documents(database) == before);
    CHECK(rebase_at_rest(file.directory.path()));
    const auto plant = peek_at_state(file.directory.path()).image.plant.value();
    CHECK(
        (plant.settled && plant.total == Decimal{23983, 1} && plant.today == Decimal{3} && plant.last_output == then));
    Documents after = read_documents(database);
    before.erase({"plant"});
    after.erase({"plant"});
    after.erase({"journal"});
    CHECK(after == before);
}

} // namespace gateway
