#include "gateway/store/salvage.hpp"

#include "gateway/store/days.hpp"
#include "gateway/store/events.hpp"

#include <functional>
#include <limits>

namespace gateway {
namespace {

/// False if that met damage.
bool reads(const std::function<void()>& reading) {
    try {
        reading();
        return true;
    } catch (const StoreError& error) {
        if (error.kind != StoreError::Kind::damaged) {
            throw;
        }
        return false;
    }
}

/// The lowest id above `bad` after which `rows` can be read again: found in growing strides, and then by halves.
std::optional<std::int64_t> beyond_damage(Statement& rows, std::int64_t bad) {
    const auto readable = [&](std::int64_t id) { return reads([&] { rows.with(id).step(); }); };
    std::int64_t stride = 1;
    for (; !readable(bad + stride); stride *= 2) {
        bad += stride;
        if (bad > std::numeric_limits<std::int64_t>::max() / 4) {
            return std::nullopt;
        }
    }
    while ((stride /= 2) > 0) {
        bad += readable(bad + stride) ? 0 : stride;
    }
    return bad + 1;
}

} // namespace

std::optional<std::int64_t> inspect_history(Database& database, std::int64_t after_id) {
    auto last = database.prepare("SELECT max(id) FROM (SELECT id FROM history WHERE id > ? ORDER BY id LIMIT 5000)");
    last.with(after_id).step();
    return last.integer(0);
}

void salvage_days_and_events(Database& damaged, Database& fresh) {
    fresh.execute("BEGIN IMMEDIATE");
    if (damaged.number("PRAGMA user_version") >= 3) {
        // From both ends, which leaves out only what lies between the first damage and the last.
        mapping::DayEntries days;
        for (const bool backwards : {false, true}) {
            reads([&] { read_all_days(damaged, backwards, days); });
        }
        add_days(fresh, days);
        EventWriter events;
        reads([&] {
            auto newest = read_events(damaged, {.limit = EventWriter::most_kept});
            std::for_each(newest.rbegin(), newest.rend(), [&](mapping::Event& event) { events.add(std::move(event)); });
        });
        events.write(fresh);
    }
    fresh.execute("COMMIT");
}

std::int64_t salvage_history(Database& damaged, Database& fresh, std::int64_t last_id) {
    // Counters wait for the disk meanwhile, so this must not take more than a few seconds.
    constexpr std::int64_t most = 1'000'000;
    auto rows = damaged.prepare("SELECT * FROM history WHERE id > ? ORDER BY id");
    SampleInserter insert{fresh, "IGNORE"};
    // The newest rows matter most.
    std::optional<std::int64_t> after = 0;
    reads([&] { after = std::max<std::int64_t>(damaged.number("SELECT max(id) FROM history") - most, 0); });
    std::int64_t copied = 0;
    const auto copy = [&] {
        for (rows.with(*after); copied < most && rows.step(); ++copied) {
            if (rows.integer(0) <= after || rows.integer(0) > last_id) {
                throw StoreError(StoreError::Kind::damaged, "a sample is out of order");
            }
            after = rows.integer(0);
            insert(sample_in(rows), rows.integer(1).value_or(0));
        }
    };
    fresh.execute("BEGIN IMMEDIATE");
    for (int gaps = 0; after && gaps < 1000 && !reads(copy); ++gaps) {
        after = beyond_damage(rows, *after);
    }
    fresh.execute("COMMIT");
    return copied;
}

} // namespace gateway
