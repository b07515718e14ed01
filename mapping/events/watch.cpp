#include "mapping/events/watch.hpp"

#include "mapping/core/text.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <utility>

namespace mapping {
namespace {

constexpr int hours_between_saves = 12;

Names faults_of(const Device& device) {
    const auto* named = std::get_if<Names>(&device.value("faults"));
    if (named != nullptr && !named->empty()) {
        return *named;
    }
    return device.value("state") == value_of(State::fault) ? Names{"it does not say which"} : Names{};
}

std::string source_name(int index) { return index == 0 ? "the inverter" : fmt::format("PV input {}", index); }

} // namespace

bool Watch::Pace::admits(Instant now) {
    if (rested_ - now > calm_period * (most_in_a_row - 1)) {
        return false;
    }
    rested_ = std::max(rested_, now) + calm_period;
    return true;
}

void Watch::restore(WatchRecords records) {
    for (auto& [serial, told] : records.told) {
        entries_[serial].told = std::move(told);
    }
    for (auto& [serial, sources] : records.yields) {
        yields_.restore(serial, std::move(sources));
    }
}

void Watch::forget(const std::string& serial) {
    entries_.erase(serial);
    unsaved_.erase(serial);
    yields_.forget(serial);
}

void Watch::tell(const std::string& serial, EventKind kind, std::string detail, const Now& now) {
    if (kind != EventKind::limit) {
        unsaved_.insert(serial);
    }
    outlets_.happened({now.wall, serial, std::string{name_of(kind)}, std::move(detail)});
}

std::string Watch::review_silence(const Member& member, Entry& entry, const Now& now) {
    using enum Presence::Status;
    const auto status = member.presence().status();
    std::string& told = entry.told.silence;
    entry.port_was_up = status == port_down ? std::min(entry.port_was_up, now.steady) : never;
    // A port that is just opening, or gone for a moment, says nothing either way.
    if (status == awaited || (status == port_down && now.steady - entry.port_was_up < member.bus().offline_after)) {
        return told;
    }
    if (status == online || status == asleep) {
        if (!told.empty() && entry.silences.admits(now.steady)) {
            told.clear();
            tell(member.device().serial(), EventKind::back,
                 status == online ? "it answers again" : "its port is up again, and it is taken to be asleep", now);
        }
        return "";
    }
    const EventKind kind = status == outshone || status == overdue ? EventKind::not_waking : EventKind::lost;
    if (told.empty() && entry.silences.admits(now.steady)) {
        told = name_of(kind);
        const std::string_view trouble = member.presence().trouble();
        tell(member.device().serial(), kind, std::string{trouble.empty() ? "it does not answer" : trouble}, now);
    }
    return told.empty() ? std::string{name_of(kind)} : told;
}

std::string Watch::review_faults(const Device& device, Entry& entry, const Now& now) {
    Names& told = entry.told.faults;
    // Neither a night nor a cut cable ends a fault, and a value that has not been read again does not either.
    const auto is_read = [&](Point point) {
        const Sample* sample = device.find(point);
        return sample == nullptr || !sample->seen || sample->quality == Quality::good;
    };
    const Names faults = faults_of(device);
    if (device.link() != Link::online || (faults.empty() && !(is_read("faults") && is_read("state")))) {
        return told.empty() ? "" : "fault";
    }
    const auto is_new = [&](const std::string& fault) { return std::ranges::count(told, fault) == 0; };
    if (std::ranges::any_of(faults, is_new) && entry.faults.admits(now.steady)) {
        told = faults;
        tell(device.serial(), EventKind::fault, join(faults, ", "), now);
    } else if (faults.empty() && !told.empty() && entry.faults.admits(now.steady)) {
        tell(device.serial(), EventKind::fault_cleared, join(std::exchange(told, {}), ", "), now);
    }
    return faults.empty() ? "" : "fault";
}

std::string Watch::review_yield(const Device& device, Entry& entry, const Now& now) {
    if (std::exchange(entry.hours_judged, hours_) == hours_) {
        return entry.told.low.empty() ? "" : "low_yield";
    }
    const auto low = yields_.low(device.serial());
    for (const auto& [index, percent] : low) {
        if (entry.told.low.insert(index).second) {
            tell(device.serial(), EventKind::low_yield,
                 fmt::format("{} makes {} % of its usual share; check its fuses, connectors and modules",
                             source_name(index), percent),
                 now);
        }
    }
    if (std::erase_if(entry.told.low, [&](int index) { return !low.contains(index); }) != 0) {
        unsaved_.insert(device.serial());
    }
    return low.empty() ? "" : "low_yield";
}

void Watch::review(const Now& now) {
    hours_ += yields_.review(image_.members(), outlets_.steered, now) ? 1 : 0;
    Names troubled;
    for (const auto& [serial, member] : image_.members()) {
        Entry& entry = entries_[serial];
        Names problems;
        for (const std::string& problem :
             {review_silence(member, entry, now), review_faults(member.device(), entry, now),
              review_yield(member.device(), entry, now)}) {
            if (!problem.empty()) {
                problems.push_back(problem);
            }
        }
        if (!problems.empty()) {
            troubled.push_back(member.device().text("name"));
        }
        if (problems != member.device().problems()) {
            image_.set_problems(serial, std::move(problems));
        }
    }
    image_.set_problems("", std::move(troubled));
    for (auto& [serial, entry] : entries_) {
        if (!entry.limit.empty() && entry.limits.admits(now.steady)) {
            tell(serial, EventKind::limit, std::exchange(entry.limit, ""), now);
        }
    }
}

WatchRecords Watch::take_unsaved(bool all) {
    if (hours_ - hours_saved_ >= (all ? 1 : hours_between_saves)) {
        hours_saved_ = hours_;
        for (const auto& [serial, member] : image_.members()) {
            unsaved_.insert(serial);
        }
    }
    WatchRecords records;
    for (const std::string& serial : std::exchange(unsaved_, {})) {
        records.told[serial] = entries_[serial].told;
        records.yields[serial] = yields_.sources(serial);
    }
    return records;
}

} // namespace mapping
