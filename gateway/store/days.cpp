#include "gateway/store/days.hpp"

#include "mapping/image/nature.hpp"

namespace gateway {
namespace {

using mapping::Day;

/// Some hundredths of a second, for which the counters may have to wait.
constexpr std::int64_t samples_at_a_time = 20'000;
/// Saving them costs a write of the state file, so they wait about as long as the journal lasts.
constexpr Duration days_saving_period = std::chrono::hours{2};

std::int64_t number_of(Day day) { return day.time_since_epoch().count(); }

std::pair<mapping::DayKey, mapping::DayEntry> day_in(const Statement& row) {
    const auto day = [&](int column) { return Day{std::chrono::days{row.integer(column).value_or(0)}}; };
    const auto energy = [&](int column) {
        return mapping::Decimal{row.integer(column).value_or(0), mapping::Decimal::max_decimals};
    };
    const std::int64_t counter = row.integer(2).value_or(-1);
    if (counter < 0 || counter >= std::ssize(mapping::booked_counters)) {
        throw StoreError(StoreError::Kind::damaged, "a day is of no known counter");
    }
    return {{row.text(0), day(1), static_cast<int>(counter)}, {energy(3), row.integer(4) != 0, energy(5), day(6)}};
}

} // namespace

void add_days(Database& database, const mapping::DayEntries& entries) {
    auto add = database.prepare("INSERT INTO days VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7) ON CONFLICT DO UPDATE SET "
                                "energy = energy + ?4, partial = max(partial, ?5), unplaced = unplaced + ?6, "
                                "since = min(since, ?7)");
    for (const auto& [key, entry] : entries) {
        add.with(key.serial, number_of(key.day), key.counter, entry.energy.millionths(), entry.partial ? 1 : 0,
                 entry.unplaced.millionths(), number_of(std::min(entry.since, key.day)))
            .step();
    }
}

void read_all_days(Database& database, bool backwards, mapping::DayEntries& entries) {
    auto rows = database.prepare(std::string{"SELECT * FROM days"} +
                                 (backwards ? " ORDER BY serial DESC, day DESC, counter DESC" : ""));
    while (rows.step()) {
        entries.insert(day_in(rows));
    }
}

void DayKeeper::resume(Booking booking) {
    booked_ = booking.sample;
    book_ = mapping::DayBook{local_day, std::move(booking.marks)};
}

void DayKeeper::know(std::span<const mapping::DeviceRecord> devices) {
    for (const mapping::DeviceRecord& record : devices) {
        const mapping::Identity& device = record.identity;
        book_.set_pv_meter(device.serial, device.kind == mapping::DeviceKind::meter && yield_of(device) != nullptr);
    }
}

void DayKeeper::make_way(Database& database) const {
    if (booked_ == 0 && book_.marks().empty()) {
        auto first = database.prepare("SELECT min(time) FROM history WHERE time >= ?");
        first.with(mapping::whole_seconds(mapping::earliest_day.time_since_epoch())).step();
        const auto time = first.integer(0);
        const Day day = local_day(time ? mapping::WallTime{std::chrono::seconds{*time}} : clock_now().wall);
        database.prepare("DELETE FROM days WHERE day >= ?").with(number_of(day)).step();
    }
}

void DayKeeper::add(Samples samples) {
    // Older samples come first, and a later one makes up for these.
    for (const auto& sample : behind_ ? Samples{} : std::move(samples)) {
        book_.take(sample);
    }
}

void DayKeeper::catch_up(Database& database, std::int64_t last_id) {
    const bool was_behind = std::exchange(behind_, false);
    if (booked_ < last_id) {
        const HistoryPage page = read_history(database, {.after_id = booked_, .limit = samples_at_a_time});
        for (const auto& sample : page.samples) {
            book_.take(sample);
            booked_ = sample.id;
        }
        behind_ = page.rest.has_value();
    }
    if (behind_ || was_behind) {
        hurry();
    }
}

void DayKeeper::committed() {
    book_.saved();
    past_.reset();
    next_save_ = steady_now() + days_saving_period;
}

std::vector<mapping::PeriodEnergy> DayKeeper::read(Database& database, EnergyQuery query) {
    const Day new_year = first_day_of(local_day(clock_now().wall), mapping::Period::year);
    const auto is_past = [&](const auto& entry) { return entry.first.day < new_year; };
    if (query.period != mapping::Period::year || std::ranges::any_of(book_.unsaved(), is_past)) {
        return add_up(database, query);
    }
    const EnergyQuery past{query.serial, query.period, query.from, std::min(query.to, new_year - std::chrono::days{1})};
    if (!past_ || past_->first != past) {
        past_.emplace(past, add_up(database, past));
    }
    query.from = std::max(query.from, new_year);
    auto sums = past_->second;
    std::ranges::copy(add_up(database, query), std::back_inserter(sums));
    return sums;
}

std::vector<mapping::PeriodEnergy> DayKeeper::add_up(Database& database, const EnergyQuery& query) const {
    const Day from = first_day_of(query.from, query.period);
    const Day to = last_day_of(query.to, query.period);
    mapping::PeriodSums sums{query.period, local_day(clock_now().wall)};
    auto unsaved = book_.unsaved().lower_bound({query.serial, from});
    const auto add_unsaved_before = [&](const mapping::DayKey& key) {
        for (; unsaved != book_.unsaved().end() && unsaved->first < key; ++unsaved) {
            sums.add(unsaved->first, unsaved->second);
        }
    };
    auto rows = database.prepare("SELECT * FROM days WHERE serial = ? AND day BETWEEN ? AND ? ORDER BY day, counter");
    for (rows.with(query.serial, number_of(from), number_of(to)); rows.step();) {
        auto [key, entry] = day_in(rows);
        add_unsaved_before(key);
        if (unsaved != book_.unsaved().end() && unsaved->first == key) {
            entry.add(unsaved++->second);
        }
        sums.add(key, entry);
    }
    add_unsaved_before({query.serial, to + std::chrono::days{1}});
    return sums.finish();
}

} // namespace gateway
