#include "protocols/contract/driver.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace protocols {
namespace {

constexpr int nameless_readings_before_notice = 5;

}

Value value_at(const Readings& readings, Point point) {
    const auto found = std::ranges::find(readings, point, &mapping::Reading::point);
    return found == readings.end() ? Value{} : found->value;
}

std::string note_in(const Notes& notes, std::string_view key) {
    const auto found = notes.find(key);
    return found == notes.end() ? "" : found->second;
}

Notes DriverSettings::notes_for(std::string_view serial) const {
    Notes notes;
    if (const auto found = options.find(serial); found != options.end()) {
        notes = found->second;
    }
    if (const auto found = std::ranges::find(known, serial, &Identity::serial); found != known.end()) {
        notes.insert(found->notes.begin(), found->notes.end());
    }
    return notes;
}

std::string DriverSettings::serial_for(std::string_view address) const {
    const auto named = std::ranges::find_if(
        known, [&](const Identity& identity) { return identity.protocol.empty() && identity.address == address; });
    return named != known.end() ? named->serial : fmt::format("{}-{}", bus, address);
}

Task<CommandResult> Driver::execute(Command /*command*/) {
    CommandResult result{{mapping::Result::refused, "this protocol has no commands"}};
    co_return result;
}

void Reporter::report(const Identity& identity, const Readings& readings) {
    if (identity.serial.empty() || identity.points.empty()) {
        bool dropped = false;
        for (const auto& [point, value] : readings) {
            if (point.group() == mapping::Group::live) {
                dropped = true;
            } else {
                waiting_[point] = value;
            }
        }
        nameless_ = std::min(nameless_ + (dropped ? 1 : 0), nameless_readings_before_notice);
        if (dropped && nameless_ == nameless_readings_before_notice) {
            observer_->obstacle(fmt::format(
                "values from address {0} are heard, but its serial number has not been; restart the logger, "
                "or give it in the bus's configuration: serials: {{\"{0}\": SERIAL}}",
                identity.address));
        }
        return;
    }
    if (identity != announced_) {
        announced_ = identity;
        observer_->found(identity);
    }
    Readings all;
    for (auto& [point, value] : std::exchange(waiting_, {})) {
        all.push_back({point, std::move(value)});
    }
    all.insert(all.end(), readings.begin(), readings.end());
    if (!all.empty()) {
        observer_->read(identity.serial, all);
    }
}

void Reporter::count(const Answer& answer) const {
    if (announced_.serial.empty() || answer.withheld) {
        return;
    }
    if (!answer.frames.empty()) {
        observer_->count(announced_.serial, "replies");
    } else {
        observer_->count(announced_.serial, answer.garbled ? Point{"rejected_frames"} : Point{"timeouts"});
    }
}

} // namespace protocols
