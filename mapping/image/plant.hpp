// All that produces, as one device.
#pragma once

#include "mapping/image/grid.hpp"
#include "mapping/image/plant_total.hpp"

namespace mapping {

/// The plant's energy starts as the sum of the inverters found at first, and from then on moves only by what they make.
/// An inverter that is late, lost, added, reset or forgotten therefore cannot make it dip or spike.
class Plant {
public:
    /// The first sum waits until no new counter has turned up for this long.
    static constexpr Duration settling_time = std::chrono::seconds{15};
    /// It waits up to this long for a search to end, and for the total of an inverter that is answering.
    static constexpr Duration longest_settling = std::chrono::minutes{10};

    Plant(const std::string& name, const Grid& grid, const Now& now);

    void rename(const std::string& name, Instant now);
    void book(const Member& member, Point point, const Counters::Step& step, const Now& now);
    /// Makes the total the sum of the producers'. False if none has one.
    bool rebase(const Members& members);
    void forget(const std::string& serial) { total_.forget(serial); }
    /// Sums the live values. True if the counters have become ready for their first checkpoint.
    bool review(const Members& members, const Grid& grid, bool searching, const Now& now);

    [[nodiscard]] PlantRecord record(const Now& now) const;
    void restore(const PlantRecord& record, const Now& now);
    void show(const PlantRecord& record, const Now& now);

    [[nodiscard]] Device& device() { return device_; }
    [[nodiscard]] const Device& device() const { return device_; }

private:
    void book_today(const Counters::Step& step, const Now& now);
    void book_today_from_total(const Counters::Step& step, const Now& now);
    /// For how long nothing has been made.
    [[nodiscard]] Duration pause(const Now& now) const;

    Device device_{""};
    bool settled_ = false;
    PlantTotal total_;
    Decimal today_;
    Instant last_newcomer_ = never;
    Instant last_output_ = long_ago;          ///< of the day that `today_` counts
    std::optional<StoredTime> stored_output_; ///< stands in for it until something is made
};

} // namespace mapping
