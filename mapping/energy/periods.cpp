#include "mapping/energy/periods.hpp"

#include "mapping/core/text.hpp"

#include <algorithm>
#include <utility>

namespace mapping {

Day first_day_of(Day day, Period period) {
    const std::chrono::year_month_day date{day};
    return period == Period::day
               ? day
               : Day{date.year() / (period == Period::year ? std::chrono::January : date.month()) / 1};
}

Day last_day_of(Day day, Period period) {
    const std::chrono::year_month_day date{day};
    const auto month = period == Period::year ? std::chrono::December : date.month();
    return period == Period::day ? day : Day{date.year() / month / std::chrono::last};
}

std::string date_text(Day day, Period period) {
    return rfc3339(day).substr(0, 10 - 3 * static_cast<std::size_t>(period));
}

std::optional<std::pair<Day, Period>> parse_date(std::string_view text) {
    const auto parts = split(text, '-');
    if (parts.empty() || parts.size() > 3) {
        return std::nullopt;
    }
    const auto part = [&](std::size_t index) {
        return static_cast<int>(index < parts.size() ? std::clamp(parse_integer(parts[index]).value_or(0), 0LL, 9999LL)
                                                     : 1);
    };
    const auto date = std::chrono::year{part(0)} / std::min(part(1), 13) / std::min(part(2), 32);
    const auto period = static_cast<Period>(3 - parts.size());
    return date.ok() && date_text(date, period) == text ? std::optional{std::pair{Day{date}, period}} : std::nullopt;
}

void PeriodSums::add(const DayKey& key, const DayEntry& entry) {
    if (key.day > end_) {
        close();
        sums_.push_back({first_day_of(key.day, period_)});
        end_ = last_day_of(key.day, period_);
    }
    PeriodEnergy& sum = sums_.back();
    days_ += std::exchange(last_, key.day) != key.day ? 1 : 0;
    sum.partial = sum.partial || entry.partial;
    const Decimal energy = entry.energy + (entry.since >= sum.first ? entry.unplaced : Decimal{});
    if (energy > Decimal{} || !entry.partial) {
        auto& total = sum.energy.at(static_cast<std::size_t>(key.counter));
        total = total.value_or(Decimal{}) + energy;
    }
}

void PeriodSums::close() {
    if (!sums_.empty() && std::exchange(days_, 0) <= (std::min(end_, today_) - sums_.back().first).count()) {
        sums_.back().partial = true;
    }
}

std::vector<PeriodEnergy> PeriodSums::finish() {
    close();
    return std::move(sums_);
}

} // namespace mapping
