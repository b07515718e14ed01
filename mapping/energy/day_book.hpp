// Books the rises of the lifetime counters on the days on which they came about.
#pragma once

#include "mapping/documents/payloads.hpp"

#include <functional>
#include <set>

namespace mapping {

/// A date of the site's calendar.
using Day = std::chrono::sys_days;
/// A computer with no clock of its own starts in 1970.
inline constexpr Day earliest_day{std::chrono::January / 1 / 2020};

/// The counters that days are kept of. A number is a position here, and is stored.
inline constexpr std::array<Point, 3> booked_counters{"energy_total", "energy_imported", "energy_exported"};

struct DayKey {
    std::string serial; ///< empty for the plant
    Day day;
    int counter = 0;

    friend auto operator<=>(const DayKey&, const DayKey&) = default;
};

struct DayEntry {
    Decimal energy{};
    bool partial = false; ///< more may have been made than has been booked here
    /// Made at some time from the day `since` to this one, while nobody was reading. It counts in a month or a year
    /// that holds all of those days.
    Decimal unplaced{};
    Day since = Day::max();

    void add(const DayEntry& more);
};
using DayEntries = std::map<DayKey, DayEntry>;

class DayBook {
public:
    using Calendar = std::function<Day(WallTime)>;
    /// How a counter stood when it was last read.
    struct Mark {
        Decimal value;
        WallTime time;
        WallTime moved;
        Decimal peak; ///< the highest power that has been seen beside it
    };
    using Marks = std::map<std::pair<std::string, int>, Mark>;

    explicit DayBook(Calendar calendar, Marks marks = {}) : calendar_(std::move(calendar)), marks_(std::move(marks)) {}

    /// Their export is production, which a sample does not say.
    void set_pv_meter(const std::string& serial, bool is_one) {
        pv_meters_.erase(serial);
        if (is_one) {
            pv_meters_.insert(serial);
        }
    }
    /// The plant's days are the sums of its producers', so its own samples are passed over.
    void take(const HistorySample& sample);

    [[nodiscard]] const Marks& marks() const { return marks_; }
    /// What is to be added to the stored days.
    [[nodiscard]] const DayEntries& unsaved() const { return unsaved_; }
    void saved() { unsaved_.clear(); }

private:
    void follow(const HistorySample& sample, int counter, Decimal value);
    void book(const DayKey& key, const DayEntry& entry);
    void book_gap(const DayKey& last, Day first, Decimal energy);

    Calendar calendar_;
    Marks marks_;
    std::set<std::string> pv_meters_;
    DayEntries unsaved_;
};

} // namespace mapping
