// The state file of a running gateway. Every call may block, and throws StoreError.
#pragma once

#include "gateway/store/history.hpp"
#include "gateway/store/schema.hpp"
#include "gateway/system/fd.hpp"

namespace gateway {

/// What cannot be written is kept in memory, and goes out with the first commit that succeeds.
class Store {
public:
    /// Throws only where going on would do harm: another gateway's directory, a newer schema, or state that is there
    /// and cannot be read.
    explicit Store(std::filesystem::path directory);
    Store(const Store&) = delete;
    ~Store();

    [[nodiscard]] Stored stored() const { return decode(documents_); }
    [[nodiscard]] std::int64_t last_sample_id() const { return history_.last_id(); }

    void edit(const Edits& edits);
    void add(Samples samples, const HistoryConfig& history) { history_.add(std::move(samples), history); }
    void commit();

    Samples history(const HistoryQuery& query);
    /// The serial numbers that `pvgate forget` has asked for.
    std::vector<std::string> to_forget();

private:
    void lock();
    void load(Database::Mode mode);
    void open_for_writing();
    void set_aside(const std::string& cause);
    void write();

    std::filesystem::path directory_;
    std::string path_;
    Fd lock_;
    std::optional<Database> database_;
    bool writable_ = false;
    bool loaded_ = false; ///< what the file holds, if anything, is in `documents_`
    Documents documents_;
    std::set<DocumentKey> unsaved_;
    HistoryWriter history_;
};

} // namespace gateway
