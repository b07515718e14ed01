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

TEST_CASE("state of version 1 becomes version 2 at the first write, and loses nothing") {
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
    CHECK(after.number("PRAGMA user_version") == 2);
    CHECK(read_documents(after) == documents);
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

TEST_CASE("a rebase at rest changes the plant's total and nothing else") {
    const StateFile file{GENERATE(1, 2)};
    auto database = file.open();
    Documents before = read_documents(database);
    {
        const Store running{file.directory.path()};
        CHECK_FALSE(rebase_at_rest(file.directory.path()));
    }
    CHECK(read_documents(database) == before);
    CHECK(rebase_at_rest(file.directory.path()));
    const auto plant = peek_at_state(file.directory.path()).image.plant.value();
    CHECK(
        (plant.settled && plant.total == Decimal{23983, 1} && plant.today == Decimal{3} && plant.last_output == then));
    Documents after = read_documents(database);
    before.erase({"plant"});
    after.erase({"plant"});
    CHECK(after == before);
}

} // namespace gateway
