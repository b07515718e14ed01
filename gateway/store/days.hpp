// The table of days: the history booked into it, and its sums being looked up. Nothing ever leaves it.
#pragma once

#include "gateway/store/history.hpp"
#include "gateway/store/records.hpp"
#include "gateway/system/calendar.hpp"
#include "gateway/system/clock.hpp"
#include "mapping/energy/periods.hpp"

namespace gateway {

struct EnergyQuery {
    std::string serial{}; ///< "" is the plant
    mapping::Period period = mapping::Period::day;
    mapping::Day from{};
    mapping::Day to{std::chrono::December / 31 / 9999}; ///< the last that is wanted

    friend bool operator==(const EnergyQuery&, const EnergyQuery&) = default;
};

/// Adds to the rows that are there.
void add_days(Database& database, const mapping::DayEntries& entries);
/// What has been read stays in `entries` if it throws.
void read_all_days(Database& database, bool backwards, mapping::DayEntries& entries);

/// A crash loses nothing that is unsaved here: it is booked again from the history, or from the counters' rise.
class DayKeeper {
public:
    void resume(Booking booking);
    void know(std::span<const mapping::DeviceRecord> devices);
    /// After a salvage that has lost how far the days reach: takes out those that are about to be booked again.
    void make_way(Database& database) const;
    /// Samples that go into no history.
    void add(Samples samples);
    [[nodiscard]] bool is_behind(std::int64_t last_id) const { return behind_ || booked_ < last_id; }
    /// Books some of the history up to `last_id`.
    void catch_up(Database& database, std::int64_t last_id);

    void hurry() { next_save_ = mapping::long_ago; }
    [[nodiscard]] bool due() const { return !book_.unsaved().empty() && steady_now() >= next_save_; }
    /// Within the caller's transaction, which must store `booking` too. `committed` follows.
    void write(Database& database) const { add_days(database, book_.unsaved()); }
    [[nodiscard]] Booking booking() const { return {booked_, book_.marks()}; }
    void committed();

    [[nodiscard]] std::vector<mapping::PeriodEnergy> read(Database& database, EnergyQuery query);

private:
    [[nodiscard]] std::vector<mapping::PeriodEnergy> add_up(Database& database, const EnergyQuery& query) const;

    /// The years that are over, as they were last asked for. An open page asks again and again.
    std::optional<std::pair<EnergyQuery, std::vector<mapping::PeriodEnergy>>> past_;
    mapping::DayBook book_{local_day};
    std::int64_t booked_ = 0;
    bool behind_ = true;
    Instant next_save_ = mapping::long_ago;
};

} // namespace gateway
