#include "mapping/image/plant_total.hpp"

#include <algorithm>

namespace mapping {
namespace {

using Cause = Counters::Step::Cause;

Decimal distance(Decimal a, Decimal b) { return std::max(a - b, b - a); }
Decimal size_of(const Counters::Step& step) { return distance(step.from, step.to); }
Decimal an_hours_worth(const Counters::Step& step) { return step.most_per_hour + small_step; }

/// What the plant gains by a step that leads back to no earlier figure.
Decimal made_in(const Counters::Step& step) {
    // The end of a small error would be lost in the next outage, so the plant had better go along with it.
    const Decimal small = step.to > step.from ? an_hours_worth(step) : small_step;
    const bool jump = step.cause == Cause::correction && size_of(step) > small;
    return step.to - (jump ? step.landing : step.from);
}

} // namespace

bool PlantTotal::returns_to(const Departure& departure, const Counters::Step& step, Instant now) {
    if (departure.from == Decimal{}) {
        // A first total is on trial for as long as any other reading that the guard does not trust. A counter that has
        // started again from nothing says nothing against it.
        return step.cause == Cause::correction && step.confirmed - departure.time < CounterGuard::correction_after &&
               step.landing > an_hours_worth(step);
    }
    // It may land a little short, on a smaller error.
    const Decimal lowest = departure.from - std::max(small_step, size_of(step) * Decimal{4, 1});
    const Decimal highest = departure.from + gain(step.most_per_hour, now - departure.time + longest_lag) + small_step;
    if (step.to < lowest || step.to > highest) {
        return false;
    }
    if (step.to < step.from) {
        return step.from > departure.from;
    }
    if (step.cause == Cause::rise) {
        // A total that was set back, and has counted its way up to the old figure, has not jumped to it.
        return step.from < departure.from && size_of(step) + departure.skipped >= Decimal{};
    }
    // A false total may have counted its way past the old figure, too. Then it is the size of the jump that tells.
    const Decimal depth = departure.from - departure.landing;
    const Decimal jump = step.landing - step.from;
    const bool undoes = depth > Decimal{} && jump + jump >= depth &&
                        (step.cause == Cause::catch_up || jump <= depth + gain(step.most_per_hour, 3 * longest_lag));
    return step.from < departure.from || undoes;
}

PlantTotal::Departures::iterator PlantTotal::nearest_return(Departures& departures, const Counters::Step& step,
                                                            Instant now) {
    auto nearest = departures.end();
    for (auto one = departures.begin(); one != departures.end(); ++one) {
        if (returns_to(*one, step, now) &&
            (nearest == departures.end() || distance(one->from, step.to) <= distance(nearest->from, step.to))) {
            nearest = one;
        }
    }
    return nearest;
}

void PlantTotal::book(const std::string& serial, const Counters::Step& step, bool founding, Instant now) {
    const Decimal change = step.to - step.from;
    if (step.cause == Cause::first) {
        departures_[serial] = founding ? Departures{{{}, step.to, {}, now}} : Departures{};
        total_ = total_ + (founding ? change : Decimal{});
        return;
    }
    Departures& departures = departures_[serial];
    const auto left = nearest_return(departures, step, now);
    Decimal booked = founding ? change : made_in(step);
    bool worth_remembering = step.cause != Cause::rise;
    if (left != departures.end()) {
        booked = change + left->skipped;
        // The way back may be the error, which matters only if the plant goes along.
        worth_remembering = worth_remembering && left->skipped == Decimal{};
        departures.erase(std::next(left), departures.end());
    }
    if (worth_remembering) {
        if (departures.size() == most_remembered) {
            departures.erase(departures.begin());
        }
        departures.push_back({step.from, step.landing, {}, step.confirmed});
    }
    for (Departure& departure : departures) {
        departure.skipped = departure.skipped + (change - booked);
    }
    total_ = total_ + booked;
}

void PlantTotal::rebase(Decimal sum) {
    total_ = sum;
    for (auto& [serial, departures] : departures_) {
        for (Departure& departure : departures) {
            departure.skipped = Decimal{};
        }
    }
}

void PlantTotal::expire(Instant now) {
    for (auto& [serial, departures] : departures_) {
        std::erase_if(departures, [&](const Departure& departure) { return now - departure.time > remembered_for; });
    }
}

std::vector<DepartureRecord> PlantTotal::records(const Now& now) const {
    std::vector<DepartureRecord> all;
    for (const auto& [serial, departures] : departures_) {
        for (const Departure& departure : departures) {
            all.push_back({serial, departure.from, departure.landing, departure.skipped, now.wall_at(departure.time)});
        }
    }
    return all;
}

void PlantTotal::restore(Decimal total, const std::vector<DepartureRecord>& records, const Now& now) {
    total_ = total;
    for (const DepartureRecord& record : records) {
        departures_[record.serial].push_back(
            {record.from, record.landing, record.skipped, now.steady_at_past(record.time)});
    }
}

} // namespace mapping
