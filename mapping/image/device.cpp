#include "mapping/image/device.hpp"

#include <algorithm>
#include <utility>

namespace mapping {

std::string_view name_of(Quality quality) {
    constexpr std::array<std::string_view, 4> names{"unknown", "good", "kept", "assumed"};
    return names.at(static_cast<std::size_t>(quality));
}

const Value& Device::value(Point point) const {
    static const Value unknown;
    const auto* found = find(point);
    return found != nullptr ? found->value : unknown;
}

bool Device::says_producing() const {
    const Value& state = value("state");
    return state == value_of(State::producing) || state == value_of(State::throttled);
}

int Device::pv_inputs() const {
    int count = PvInput::most;
    while (count > 0 && !has(PvInput{count - 1}.voltage)) {
        --count;
    }
    return count;
}

void Device::note_places() {
    places_.fill(0);
    for (std::uint16_t place = 0; const Sample& sample : samples_) {
        places_.at(sample.point.row()) = ++place;
    }
}

Sample& Device::sample(Point point) {
    if (!has(point)) {
        changes_.add(point.group());
        // Doubling would leave a large plant with megabytes that it never uses.
        samples_.reserve((samples_.size() / 16 + 1) * 16);
        samples_.insert(std::ranges::lower_bound(samples_, point, {}, &Sample::point),
                        Sample{.point = point, .revision = ++revision_});
        note_places();
    }
    return samples_[places_[point.row()] - 1U];
}

void Device::declare(Point point, bool seen) {
    if (auto& slot = sample(point); seen && !std::exchange(slot.seen, true)) {
        changes_.add(Changes::entities);
    }
}

void Device::withdraw(Point point) {
    if (has(point)) {
        std::erase_if(samples_, [&](const Sample& sample) { return sample.point == point; });
        note_places();
        ++revision_;
        changes_.add(point.group());
        changes_.add(Changes::entities);
    }
}

void Device::set(Point point, Value value, Instant time, Quality quality) {
    declare(point, is_known(value) && quality != Quality::assumed);
    auto& slot = sample(point);
    slot.time = time;
    slot.derived = false;
    slot.quality = is_known(value) ? quality : Quality::unknown;
    if (slot.value == value) {
        return;
    }
    slot.value = std::move(value);
    slot.revision = ++revision_;
    changes_.add(point.group());
    if (point.group() == Group::info) {
        changes_.add(Changes::entities);
    }
    if (point == Point{"name"}) {
        changes_.add(Group::live);
    }
}

void Device::set_derived(Point point, Value value, Instant time) {
    set(point, std::move(value), time);
    sample(point).derived = true;
}

void Device::set_awaited(bool awaited) {
    if (std::exchange(awaited_, awaited) != awaited) {
        ++revision_;
    }
}

void Device::set_link(Link link, const Now& now) {
    if ((link == Link::lost) != (link_ == Link::lost)) {
        changes_.add(Changes::availability);
    }
    link_ = link;
    set("link", std::string{name_of(link)}, now.steady);
    stamp(now);
}

void Device::set_unit(int unit) {
    unit_ = unit;
    ++revision_;
    changes_.add(Group::info);
}

void Device::set_limit(std::optional<LimitRequest> limit) {
    if (limit.has_value() != limit_.has_value()) {
        changes_.add(Changes::entities);
    }
    if (std::exchange(limit_, limit) != limit) {
        ++revision_;
    }
}

void Device::set_highest_export_limit(std::optional<Decimal> watts) {
    if (std::exchange(highest_export_limit_, watts) != watts) {
        changes_.add(Changes::entities);
    }
}

void Device::set_problems(Names problems) {
    if (problems != problems_) {
        problems_ = std::move(problems);
        changes_.add(Changes::problems);
    }
}

void Device::stamp(const Now& now) {
    time_ = now.wall;
    changes_.add(Group::live);
}

Changes Device::take_changes() { return std::exchange(changes_, {}); }

} // namespace mapping
