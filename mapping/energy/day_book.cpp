#include "mapping/energy/day_book.hpp"

#include <algorithm>
#include <utility>

namespace mapping {
namespace {

using namespace std::chrono_literals;

constexpr std::chrono::days longest_gap{400};
/// No samples lie further apart than an hour while the gateway runs.
constexpr Duration usual_spacing = 65min;
/// A meter's peaks fall between the samples, so they cannot say how fast its counters may rise.
constexpr Decimal most_metered{2'000'000};

/// Counters trail the power, and some move in steps of a whole kWh.
bool is_possible(Decimal rise, Decimal peak, Duration span) {
    return rise >= Decimal{} && rise.to_double() <= 1.5 * peak.to_double() * to_seconds(span + 2min) / 3.6e6 + 1;
}

} // namespace

void DayEntry::add(const DayEntry& more) {
    energy = energy + more.energy;
    partial = partial || more.partial;
    unplaced = unplaced + more.unplaced;
    since = std::min(since, more.since);
}

void DayBook::take(const HistorySample& sample) {
    // A lost device has no power, and its counters are only the last that were read.
    if (sample.serial.empty() || !sample.ac_power || sample.time < earliest_day) {
        return;
    }
    for (int counter = 0; const auto& value : {sample.energy_total, sample.energy_imported, sample.energy_exported}) {
        if (value) {
            follow(sample, counter, *value);
        }
        ++counter;
    }
}

void DayBook::follow(const HistorySample& sample, int counter, Decimal value) {
    const DayKey key{sample.serial, calendar_(sample.time), counter};
    const auto [entry, first] = marks_.try_emplace({sample.serial, counter}, Mark{value, sample.time, sample.time, {}});
    Mark& mark = entry->second;
    mark.peak = std::max(mark.peak, counter == 0 ? *sample.ac_power : most_metered);
    const Decimal rise = value - std::exchange(mark.value, value);
    const WallTime last = std::min(std::exchange(mark.time, sample.time), sample.time);
    const WallTime moved = std::min(mark.moved, sample.time);
    mark.moved = rise == Decimal{} ? mark.moved : sample.time;
    if (first) {
        // While an inverter produces, its own count of the day is today's.
        const auto today = sample.ac_power > Decimal{} ? sample.energy_today : std::nullopt;
        book(key, {.energy = today.value_or(Decimal{}), .partial = !today});
    } else if (is_possible(rise, mark.peak, sample.time - last)) {
        book_gap(key, sample.time - last <= usual_spacing ? key.day : calendar_(last), rise);
    } else if (is_possible(rise, mark.peak, sample.time - moved)) {
        // It has stood still, and caught up.
        book_gap(key, calendar_(moved), rise);
    } else {
        // It has been reset or corrected.
        book(key, {.partial = true});
    }
}

void DayBook::book_gap(const DayKey& last, Day first, Decimal energy) {
    if (first == last.day || (energy == Decimal{} && last.day - first <= std::chrono::days{1})) {
        book(last, {.energy = energy});
        return;
    }
    for (Day day = std::max(first, last.day - longest_gap); day < last.day; ++day) {
        book({last.serial, day, last.counter}, {.partial = true});
    }
    book(last, {.partial = true, .unplaced = energy, .since = first});
}

void DayBook::book(const DayKey& key, const DayEntry& entry) {
    unsaved_[key].add(entry);
    const Point counter = booked_counters.at(static_cast<std::size_t>(key.counter));
    if (counter == (pv_meters_.contains(key.serial) ? Point{"energy_exported"} : Point{"energy_total"})) {
        unsaved_[{"", key.day}].add(entry);
    }
}

} // namespace mapping
