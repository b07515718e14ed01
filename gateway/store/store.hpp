// The state file of a running gateway. Every call may block, and throws StoreError.
#pragma once

#include "gateway/config/config.hpp"
#include "gateway/store/schema.hpp"
#include "gateway/system/fd.hpp"
#include "mapping/documents/payloads.hpp"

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

/// What cannot be written is kept in memory, and goes out with the first commit that succeeds.
class Store {
public:
    /// Throws only where going on would do harm: another gateway's directory, a newer schema, or state that is there
    /// and cannot be read.
    explicit Store(std::filesystem::path directory);
    Store(const Store&) = delete;
    ~Store();

    [[nodiscard]] Stored stored() const { return decode(documents_); }
    [[nodiscard]] std::int64_t last_sample_id() const { return last_id_; }

    void edit(const Edits& edits);
    void add(Samples samples, const HistoryConfig& history);
    void commit();

    /// In the order stored.
    Samples history(const HistoryQuery& query);
    /// The serial numbers that `pvgate forget` has asked for.
    std::vector<std::string> to_forget();

private:
    struct Row {
        mapping::HistorySample sample;
        std::int64_t running;
    };

    void lock();
    void load(Database::Mode mode);
    void open_for_writing();
    void set_aside(const std::string& cause);
    void write();
    void write_history();

    std::filesystem::path directory_;
    std::string path_;
    Fd lock_;
    std::optional<Database> database_;
    bool writable_ = false;
    bool loaded_ = false; ///< what the file holds, if anything, is in `documents_`
    Documents documents_;
    std::set<DocumentKey> unsaved_;
    std::deque<Row> rows_;
    std::int64_t last_id_ = 0;
    std::int64_t running_ = 0;
    std::int64_t oldest_kept_ = 0;
};

} // namespace gateway
