#include "gateway/store/history.hpp"

#include <fmt/ranges.h>
#include <tuple>

namespace gateway {
namespace {

using mapping::Decimal;

/// Two days of a small plant, while the disk takes nothing.
constexpr std::size_t most_waiting_rows = 20'000;
constexpr std::int64_t no_end = std::numeric_limits<std::int64_t>::max();

std::optional<std::int64_t> millionths(std::optional<Decimal> number) {
    return number ? std::optional{number->millionths()} : std::nullopt;
}

std::optional<Decimal> decimal(std::optional<std::int64_t> millionths) {
    return millionths ? std::optional{Decimal{*millionths, Decimal::max_decimals}} : std::nullopt;
}

/// All columns, since a file of version 1 that cannot be written has fewer; those that it lacks read as null.
const std::string select_samples = "SELECT * FROM history ";
/// The columns before the values: id, running, time and serial.
constexpr int first_value = 4;

/// Walks the index by time, and fetches only the row that was stored last in each period.
HistoryPage read_steps(Database& database, HistoryQuery query) {
    auto index =
        database.prepare("SELECT id, time FROM history WHERE serial = ? AND time >= ? AND time < ? ORDER BY time");
    auto row = database.prepare(select_samples + "WHERE id = ?");
    HistoryPage page;
    bool more = index.with(query.serial.value_or(""), query.from, query.to).step();
    const auto time = [&] { return index.integer(1).value_or(0); };
    while (more && std::ssize(page.samples) < query.limit) {
        std::int64_t last = 0;
        for (const auto period = time() / query.step; more && time() / query.step == period; more = index.step()) {
            last = std::max(last, index.integer(0).value_or(0));
        }
        if (!row.with(last).step()) {
            throw StoreError(StoreError::Kind::damaged, "its index names a sample that is not there");
        }
        page.samples.push_back(sample_in(row));
    }
    if (more) {
        query.from = time();
        page.rest = query;
    }
    return page;
}

/// Finds the first and last id of the range in the index, so that no row outside it is read.
void narrow(Database& database, HistoryQuery& query) {
    auto ends = database.prepare("SELECT min(id), max(id) FROM history WHERE serial = ? AND time >= ? AND time < ?");
    auto next_serial = database.prepare("SELECT serial FROM history WHERE serial > ? ORDER BY serial LIMIT 1");
    std::int64_t first = no_end;
    std::int64_t last = 0;
    for (std::string serial = query.serial.value_or("");; serial = next_serial.text(0)) {
        ends.with(serial, query.from, query.to).step();
        first = std::min(first, ends.integer(0).value_or(no_end));
        last = std::max(last, ends.integer(1).value_or(0));
        if (query.serial || !next_serial.with(serial).step()) {
            break;
        }
    }
    query.after_id = std::max(query.after_id, first - 1);
    query.last_id = last;
}

HistoryPage read_rows(Database& database, HistoryQuery query) {
    if (!query.last_id && (query.serial || query.from > 0 || query.to < no_end)) {
        narrow(database, query);
    }
    // The plus keeps SQLite off the index, with which it would sort all of an inverter's rows for every page.
    auto select = database.prepare(select_samples + "WHERE id > ?1 AND id <= ?2 AND +time >= ?3 AND +time < ?4" +
                                   (query.serial ? " AND +serial = ?5" : "") + " ORDER BY id LIMIT ?6");
    select.with(query.after_id, query.last_id.value_or(no_end), query.from, query.to, query.serial.value_or(""),
                query.limit);
    HistoryPage page;
    while (select.step()) {
        page.samples.push_back(sample_in(select));
    }
    if (std::ssize(page.samples) == query.limit) {
        query.after_id = page.samples.back().id;
        page.rest = query;
    }
    return page;
}

} // namespace

mapping::HistorySample sample_in(const Statement& row) {
    mapping::HistorySample sample{row.integer(0).value_or(0),
                                  mapping::WallTime{std::chrono::seconds{row.integer(2).value_or(0)}},
                                  row.text(3),
                                  {},
                                  {},
                                  {}};
    for (int column = first_value; const auto& field : mapping::history_fields) {
        sample.*field.member = decimal(row.integer(column++));
    }
    return sample;
}

SampleInserter::SampleInserter(Database& database, std::string_view on_conflict)
    : insert_(database.prepare(
          fmt::format("INSERT OR {} INTO history VALUES ({})", on_conflict,
                      fmt::join(std::vector(first_value + mapping::history_fields.size(), '?'), ", ")))) {}

void SampleInserter::operator()(const mapping::HistorySample& sample, std::int64_t running) {
    const auto insert = [&](const auto&... field) {
        insert_
            .with(sample.id, running, mapping::whole_seconds(sample.time.time_since_epoch()), sample.serial,
                  millionths(sample.*field.member)...)
            .step();
    };
    std::apply(insert, mapping::history_fields);
}

HistoryPage read_history(Database& database, HistoryQuery query) {
    return query.step > 0 ? read_steps(database, std::move(query)) : read_rows(database, std::move(query));
}

std::int64_t HistoryWriter::resume(Database& database) {
    const std::int64_t last = database.number("SELECT max(id) FROM history");
    skip_to(last);
    running_ = std::max(running_, database.number("SELECT running FROM history ORDER BY id DESC LIMIT 1"));
    return last;
}

void HistoryWriter::add(Samples samples, const HistoryConfig& history) {
    running_ += mapping::whole_seconds(history.interval);
    oldest_kept_ = running_ - mapping::whole_seconds(history.keep);
    for (auto& sample : samples) {
        sample.id = ++last_id_;
        rows_.push_back({std::move(sample), running_});
        if (rows_.size() > most_waiting_rows) {
            rows_.pop_front();
        }
    }
}

void HistoryWriter::restore(std::span<const HistoryRow> rows) {
    rows_.assign(rows.begin(), rows.end());
    for (const auto& [sample, running] : rows) {
        skip_to(sample.id);
        running_ = std::max(running_, running);
    }
}

std::vector<HistoryRow> HistoryWriter::waiting_after(std::int64_t id) const {
    return {std::ranges::upper_bound(rows_, id, {}, [](const HistoryRow& row) { return row.sample.id; }), rows_.end()};
}

void HistoryWriter::write(Database& database) const {
    if (rows_.empty()) {
        return;
    }
    SampleInserter insert{database, "REPLACE"};
    for (const auto& [sample, running] : rows_) {
        insert(sample, running);
    }
    // A shortened `keep` takes effect little by little, so that no commit is long.
    const std::int64_t most = 1000 + 2 * std::ssize(rows_);
    database.prepare("DELETE FROM history WHERE id < (SELECT min(id) FROM history) + ? AND running <= ?")
        .with(most, oldest_kept_)
        .step();
}

} // namespace gateway
