// The history table: samples going in, ageing out, and being looked up.
#pragma once

#include "gateway/config/config.hpp"
#include "gateway/store/database.hpp"
#include "mapping/documents/payloads.hpp"

#include <deque>
#include <limits>

namespace gateway {

using Samples = std::vector<mapping::HistorySample>;

struct HistoryQuery {
    std::optional<std::string> serial{}; ///< "" is the plant
    std::int64_t from = 0;               ///< seconds since 1970
    std::int64_t to = std::numeric_limits<std::int64_t>::max();
    std::int64_t step = 0; ///< above 0, only the last sample of each such period; needs `serial`
    std::int64_t after_id = 0;
    std::int64_t limit = 2000;
};

/// In the order stored.
Samples read_history(Database& database, const HistoryQuery& query);

/// Numbers the samples, and holds them until they are committed.
class HistoryWriter {
public:
    /// No id up to `sent` is given out again, even if the table turns out to be damaged.
    void resume(Database& database, std::int64_t sent);
    void add(Samples samples, const HistoryConfig& history);
    /// Within the caller's transaction, after which `committed` must follow.
    void write(Database& database) const;
    void committed() { rows_.clear(); }

    [[nodiscard]] bool waiting() const { return !rows_.empty(); }
    [[nodiscard]] std::int64_t last_id() const { return last_id_; }

private:
    struct Row {
        mapping::HistorySample sample;
        std::int64_t running;
    };

    std::deque<Row> rows_;
    std::int64_t last_id_ = 0;
    std::int64_t running_ = 0;
    std::int64_t oldest_kept_ = 0;
};

} // namespace gateway
