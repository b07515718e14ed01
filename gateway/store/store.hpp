// The state file of a running gateway. Every call may block, and throws StoreError.
#pragma once

#include "gateway/store/days.hpp"
#include "gateway/store/events.hpp"
#include "gateway/store/id_floor.hpp"
#include "gateway/store/journal.hpp"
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

    [[nodiscard]] Stored stored() const;
    /// The last damage that was found since the start; empty if there was none.
    [[nodiscard]] const std::string& damage() const { return damage_; }

    void edit(const Edits& edits);
    /// For the days, which must know the meters that measure production.
    void know(std::span<const mapping::DeviceRecord> devices) { days_.know(devices); }
    void add(Samples samples, const HistoryConfig& history) { history_.add(std::move(samples), history); }
    /// In place of `add`, while the history is off.
    void add_to_days(Samples samples) { days_.add(std::move(samples)); }
    void add(mapping::Event event) { events_.add(std::move(event)); }
    /// Makes the next commit save the days, which otherwise wait for up to two hours.
    void flush() { days_.hurry(); }
    /// Puts all on disk: in the journal if that takes it all, and else in the state file.
    void commit();

    HistoryPage history(const HistoryQuery& query);
    std::vector<mapping::PeriodEnergy> energy(const EnergyQuery& query);
    std::vector<mapping::Event> events(const EventQuery& query);
    /// Books more of the history on its days.
    void book();
    /// Reads a little more of the history, until all has been read once: damage must not wait for a download to show.
    void inspect();
    /// The serial numbers that `pvgate forget` has asked for.
    std::vector<std::string> to_forget();

private:
    /// Where the documents that have changed since the last commit must go.
    enum class Due : std::uint8_t { nothing, journal, state_file };

    void lock();
    void close();
    void load(Database::Mode mode);
    void open_for_writing();
    void set_aside(const std::string& what, const std::string& cause);
    void report(std::string damage);
    void salvage();
    bool write_journal();
    void write();
    /// Runs a query on the history, with the samples that are only in the journal so far.
    void reading_history(const std::function<void()>& action);
    /// Runs a query on `what`, as `mending` does.
    void reading(const std::string& what, const std::function<void()>& action);
    /// Runs `action`. If that meets damage in `what`, it carries all that it can into a new file, and runs it again.
    void mending(const std::string& what, const std::function<void()>& action);

    std::filesystem::path directory_;
    std::string path_;
    Fd lock_;
    std::optional<Database> database_;
    bool writable_ = false;
    bool loaded_ = false; ///< what the file holds, if anything, is in `documents_`
    Documents documents_;
    std::set<DocumentKey> unwritten_; ///< not in the state file as they are now
    Due due_ = Due::nothing;
    std::int64_t last_saved_id_ = 0;
    Journal journal_;
    HistoryWriter history_;
    DayKeeper days_;
    EventWriter events_;
    IdFloor floor_;
    std::string damage_;
    std::string to_salvage_;                    ///< a file that was set aside
    std::optional<std::int64_t> inspected_ = 0; ///< the id up to which the history has been read
};

} // namespace gateway
