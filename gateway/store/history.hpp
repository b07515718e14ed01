// The history table: samples going in, ageing out, and being looked up.
#pragma once

#include "gateway/config/config.hpp"
#include "gateway/store/database.hpp"
#include "mapping/documents/payloads.hpp"

#include <deque>
#include <limits>

namespace gateway {

using Samples = std::vector<mapping::HistorySample>;

struct HistoryRow {
    mapping::HistorySample sample;
    std::int64_t running; ///< the seconds of sampling so far
};

struct HistoryQuery {
    std::optional<std::string> serial{}; ///< "" is the plant
    std::int64_t from = 0;               ///< seconds since 1970
    std::int64_t to = std::numeric_limits<std::int64_t>::max();
    std::int64_t step = 0; ///< above 0, only the last sample of each such period; needs `serial`
    std::int64_t after_id = 0;
    std::optional<std::int64_t> last_id{}; ///< looked up for the first page
    std::int64_t limit = 2000;
};

struct HistoryPage {
    Samples samples;
    std::optional<HistoryQuery> rest{}; ///< asks for the next page, if there may be one
};

/// In the order stored, or with a step in the order of time. All pages together take time in line with the range.
HistoryPage read_history(Database& database, HistoryQuery query);

/// From a row with all the table's columns.
mapping::HistorySample sample_in(const Statement& row);

class SampleInserter {
public:
    /// `on_conflict` is SQLite's word for what becomes of an id that is taken.
    SampleInserter(Database& database, std::string_view on_conflict);
    void operator()(const mapping::HistorySample& sample, std::int64_t running);

private:
    Statement insert_;
};

/// Numbers the samples, and holds them until the table has them.
class HistoryWriter {
public:
    /// Goes on from the table's last row. Gives that row's id, or 0.
    std::int64_t resume(Database& database);
    /// No id up to this one will be given out.
    void skip_to(std::int64_t id) { last_id_ = std::max(last_id_, id); }
    void add(Samples samples, const HistoryConfig& history);
    /// Takes back rows that an earlier run had not yet written to the table.
    void restore(std::span<const HistoryRow> rows);
    [[nodiscard]] std::vector<HistoryRow> waiting_after(std::int64_t id) const;
    /// Within the caller's transaction, after which `committed` must follow.
    void write(Database& database) const;
    void committed() { rows_.clear(); }

    [[nodiscard]] bool waiting() const { return !rows_.empty(); }
    [[nodiscard]] std::int64_t last_id() const { return last_id_; }

private:
    std::deque<HistoryRow> rows_;
    std::int64_t last_id_ = 0;
    std::int64_t running_ = 0;
    std::int64_t oldest_kept_ = 0;
};

} // namespace gateway
