#include "gateway/store/history.hpp"

namespace gateway {
namespace {

using mapping::Decimal;

/// Two days of a small plant, while the disk takes nothing.
constexpr std::size_t most_waiting_rows = 20'000;

std::optional<std::int64_t> millionths(std::optional<Decimal> number) {
    return number ? std::optional{number->millionths()} : std::nullopt;
}

std::optional<Decimal> decimal(std::optional<std::int64_t> millionths) {
    return millionths ? std::optional{Decimal{*millionths, Decimal::max_decimals}} : std::nullopt;
}

std::string statement_for(const HistoryQuery& query) {
    const std::string rows = " time, serial, ac_power, energy_today, energy_total FROM history"
                             " WHERE id > ?1 AND time >= ?2 AND time < ?3";
    if (query.step > 0) {
        // SQLite takes the other columns from the row that has the maximum.
        return "SELECT max(id)," + rows + " AND serial = ?4 GROUP BY time / ?5 ORDER BY 1 LIMIT ?6";
    }
    // The plus keeps SQLite off the index, with which it would sort all of an inverter's rows for every page.
    return "SELECT id," + rows + (query.serial ? " AND +serial = ?4" : "") + " ORDER BY id LIMIT ?6";
}

} // namespace

Samples read_history(Database& database, const HistoryQuery& query) {
    auto select = database.prepare(statement_for(query));
    select.with(query.after_id, query.from, query.to, query.serial.value_or(""), query.step, query.limit);
    Samples samples;
    while (select.step()) {
        samples.push_back({select.integer(0).value_or(0),
                           mapping::WallTime{std::chrono::seconds{select.integer(1).value_or(0)}}, select.text(2),
                           decimal(select.integer(3)), decimal(select.integer(4)), decimal(select.integer(5))});
    }
    return samples;
}

void HistoryWriter::resume(Database& database, std::int64_t sent) {
    last_id_ = sent;
    last_id_ = std::max(last_id_, database.number("SELECT max(id) FROM history"));
    running_ = database.number("SELECT running FROM history ORDER BY id DESC LIMIT 1");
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

void HistoryWriter::write(Database& database) const {
    if (rows_.empty()) {
        return;
    }
    auto insert = database.prepare("INSERT OR REPLACE INTO history VALUES (?, ?, ?, ?, ?, ?, ?)");
    for (const auto& [sample, running] : rows_) {
        insert
            .with(sample.id, running, mapping::whole_seconds(sample.time.time_since_epoch()), sample.serial,
                  millionths(sample.ac_power), millionths(sample.energy_today), millionths(sample.energy_total))
            .step();
    }
    // A shortened `keep` takes effect little by little, so that no commit is long.
    const std::int64_t most = 1000 + 2 * std::ssize(rows_);
    database.prepare("DELETE FROM history WHERE id < (SELECT min(id) FROM history) + ? AND running <= ?")
        .with(most, oldest_kept_)
        .step();
}

} // namespace gateway
