// Days added up to months and years.
#pragma once

#include "mapping/energy/day_book.hpp"

namespace mapping {

enum class Period : std::uint8_t { day, month, year };

/// In the order of the enumerators.
inline constexpr std::array<std::string_view, 3> period_names{"day", "month", "year"};

struct PeriodEnergy {
    Day first;
    /// For each of `booked_counters`; unknown where nothing at all could be booked.
    std::array<std::optional<Decimal>, booked_counters.size()> energy{};
    bool partial = false; ///< the figures are the least that it can have been
};

Day first_day_of(Day day, Period period);
Day last_day_of(Day day, Period period);
/// "2026-06-21", "2026-06" or "2026".
std::string date_text(Day day, Period period);
/// The first day of a date in one of those forms, and which form it has.
std::optional<std::pair<Day, Period>> parse_date(std::string_view text);

/// The days of one device, as they come in order. Those after `today` are not missed.
class PeriodSums {
public:
    PeriodSums(Period period, Day today) : period_(period), today_(today) {}

    void add(const DayKey& key, const DayEntry& entry);
    /// Only the periods that have a day.
    std::vector<PeriodEnergy> finish();

private:
    void close();

    Period period_;
    Day today_;
    std::vector<PeriodEnergy> sums_;
    Day end_ = Day::min(); ///< of the last of them
    Day last_ = Day::min();
    int days_ = 0;
};

} // namespace mapping
