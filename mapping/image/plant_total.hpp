// The plant's lifetime energy: the first sum of its inverters' totals, and all that they have truly made since.
#pragma once

#include "mapping/image/counters.hpp"

namespace mapping {

/// When an inverter's total jumps, nobody knows yet whether the old figure or the new one is false. So the old one is
/// remembered, and if the total comes back to it, the plant is put where it would be without the detour.
class PlantTotal {
public:
    static constexpr Duration remembered_for = std::chrono::days{7};
    static constexpr std::size_t most_remembered = 8;

    /// While `founding`, the total is simply the sum.
    void book(const std::string& serial, const Counters::Step& step, bool founding, Instant now);
    void rebase(Decimal sum);
    void forget(const std::string& serial) { departures_.erase(serial); }
    void expire(Instant now);

    [[nodiscard]] Decimal value() const { return total_; }
    [[nodiscard]] std::vector<DepartureRecord> records(const Now& now) const;
    void restore(Decimal total, const std::vector<DepartureRecord>& records, const Now& now);

private:
    /// See DepartureRecord.
    struct Departure {
        Decimal from;
        Decimal landing;
        Decimal skipped;
        Instant time;
    };
    using Departures = std::vector<Departure>;

    static bool returns_to(const Departure& departure, const Counters::Step& step, Instant now);
    static Departures::iterator nearest_return(Departures& departures, const Counters::Step& step, Instant now);

    Decimal total_;
    std::map<std::string, Departures> departures_; ///< by serial number, oldest first
};

} // namespace mapping
