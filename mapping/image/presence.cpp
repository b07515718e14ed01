#include "mapping/image/presence.hpp"

#include <algorithm>
#include <utility>

namespace mapping {
namespace {

using Status = Presence::Status;

Link link_of(Status status) {
    if (status == Status::online) {
        return Link::online;
    }
    return status == Status::asleep ? Link::asleep : Link::lost;
}

} // namespace

void Presence::hear(Instant now) {
    own_ = Status::online;
    port_up_ = true;
    heard_ = now;
    silent_ = outshone_ = Duration{};
}

void Presence::review(const Surroundings& around, Instant now) {
    const Duration passed = now - std::max(std::exchange(reviewed_, now), heard_.value_or(started_));
    const bool listened = std::exchange(port_up_, around.port_up) && around.port_up;
    const bool expected = own_ == Status::online || own_ == Status::awaited;
    if (own_ == Status::online && !port_up_) {
        // What it said before the port went down is no longer fresh when the port is back.
        own_ = Status::awaited;
    }
    if (expected && now - heard_.value_or(started_) >= around.patience) {
        own_ = sleeps_ && low_output_ ? Status::asleep : Status::cut_off;
    }
    if (own_ == Status::asleep && listened) {
        count_silence(around.daylight, passed);
    }
}

void Presence::count_silence(Daylight daylight, Duration passed) {
    silent_ += passed;
    // A cloud keeps the count, and a night wears it down, so that a dusk and the next dawn do not add up.
    if (daylight != Daylight::little) {
        outshone_ = daylight == Daylight::real ? outshone_ + passed : std::max(outshone_ - passed, Duration{});
    }
    if (outshone_ >= longest_lie_in) {
        own_ = Status::outshone;
    } else if (silent_ >= longest_sleep) {
        own_ = Status::overdue;
    }
}

Link Presence::link() const { return link_of(status()); }

std::string_view Presence::trouble() const {
    switch (status()) {
    case Status::port_down:
        return "its port is down";
    case Status::cut_off:
        if (!sleeps_) {
            return "it does not answer; check its cable and its supply";
        }
        return heard_ ? "it fell silent while producing"
                      : "it was producing when the gateway stopped, and has not answered since";
    case Status::outshone:
        return "it has stayed silent for 2 hours while the plant produces; check the inverter and its cable";
    case Status::overdue:
        return "it has not answered for 24 hours; check the inverter and its cable";
    default:
        return "";
    }
}

bool Presence::take_unsaved() {
    const std::tuple present{own_, low_output_, std::chrono::floor<std::chrono::hours>(silent_)};
    return std::exchange(saved_, present) != present;
}

LinkRecord Presence::record(const Now& now) const {
    return {.link = own_ == Status::awaited ? Link::online : link_of(own_),
            .low_output = low_output_,
            .time = now.wall,
            .silent = std::chrono::floor<std::chrono::seconds>(silent_),
            .outshone = std::chrono::floor<std::chrono::seconds>(outshone_)};
}

void Presence::restore(const LinkRecord& record, const Now& now) {
    if (record.link != Link::online) {
        own_ = record.link == Link::asleep ? Status::asleep : Status::still_lost;
    }
    low_output_ = record.low_output || now.steady - now.steady_at_past(record.time) >= long_absence;
    silent_ = record.silent;
    outshone_ = record.outshone;
    take_unsaved();
}

} // namespace mapping
