#include "mapping/image/image.hpp"

#include "mapping/image/plant_sums.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <utility>

namespace mapping {
namespace {

constexpr std::chrono::minutes noticeable_clock_step{10};
constexpr std::chrono::minutes refresh_period{10};

} // namespace

Image::Image(ImageSettings settings, Events events, const Now& now)
    : settings_(std::move(settings)), events_(std::move(events)), plant_(settings_.name, grid_, now), last_tick_(now) {
    for (const auto& bus : settings_.buses) {
        buses_.emplace(bus.name, bus);
    }
    plant_.device().set_unit(settings_.plant_unit);
}

void Image::reconfigure(ImageSettings settings, const Now& now) {
    settings_ = std::move(settings);
    for (auto& [name, bus] : buses_) {
        bus.up = bus.up && std::ranges::count(settings_.buses, name, &BusCondition::name) != 0;
    }
    for (BusCondition bus : settings_.buses) {
        BusCondition& known = bus_named(bus.name);
        bus.up = known.up;
        bus.searching = known.searching;
        known = std::move(bus);
    }
    plant_.rename(settings_.name, now.steady);
    plant_.device().set_unit(settings_.plant_unit);
    for (auto& [serial, member] : members_) {
        member.reconfigure(settings_of(serial), now.steady);
        unsaved_records_.insert(serial);
    }
    for (auto& [serial, member] : members_) {
        assign_unit(member, member.device().unit());
    }
    ++layout_revision_;
    need_saving(Unsaved::urgent);
    tick(now);
}

BusCondition& Image::bus_named(std::string_view name) {
    // A bus that has left the configuration stays down, so its devices show as lost and keep their totals.
    return buses_.try_emplace(std::string{name}, BusCondition{.name = std::string{name}}).first->second;
}

const Member* Image::find(std::string_view serial) const {
    const auto found = members_.find(serial);
    return found == members_.end() ? nullptr : &found->second;
}

const Device* Image::device(std::string_view serial) const {
    if (serial.empty()) {
        return &plant();
    }
    const auto* member = find(serial);
    return member != nullptr ? &member->device() : nullptr;
}

std::size_t Image::number_of(DeviceKind kind) const {
    return static_cast<std::size_t>(
        std::ranges::count(members_, kind, [](const auto& entry) { return entry.second.device().kind(); }));
}

InverterSettings Image::settings_of(std::string_view serial) const {
    const auto configured = settings_.inverters.find(serial);
    return configured == settings_.inverters.end() ? InverterSettings{} : configured->second;
}

Member& Image::add(const Identity& identity, const Now& now) {
    const std::string& serial = identity.serial;
    return members_.try_emplace(serial, serial, identity.kind, settings_of(serial), settings_.grid, now).first->second;
}

bool Image::introduce(std::string_view bus, const Identity& identity, const Now& now) {
    const auto* known = find(identity.serial);
    if (known != nullptr && known->bus().name != bus && known->device().link() == Link::online) {
        return false;
    }
    const int unit = known != nullptr ? known->device().unit() : 0;
    if (known != nullptr && known->device().kind() != identity.kind) {
        // A name that was made from an address can pass to another device, which inherits nothing but the unit id.
        forget(identity.serial);
        unsaved_counters_.insert(identity.serial);
        unsaved_links_.insert(identity.serial);
        known = nullptr;
    }
    const bool moved = known == nullptr || known->bus().name != bus;
    Member& member = add(identity, now);
    if (moved || member.identity() != identity) {
        adopt(member, identity, bus, now);
    }
    if (moved) {
        assign_unit(member, unit);
        make_way_for(member);
        events_.notice(fmt::format("{}: found {} {} {} at address {}; Modbus unit {}", bus, identity.protocol,
                                   name_of(identity.kind), identity.serial, identity.address, member.device().unit()),
                       false);
    }
    return true;
}

void Image::adopt(Member& member, const Identity& identity, std::string_view bus, const Now& now) {
    const bool counted = member.total().has_value();
    member.introduce(identity, bus_named(bus), now);
    if (const auto total = member.total(); total && !counted) {
        // It has been given a part in the production, and joins the plant as a newcomer does.
        plant_.book(member, member.yield()->total, {.cause = Counters::Step::Cause::first, .to = *total}, now);
    }
    unsaved_records_.insert(identity.serial);
    need_saving(Unsaved::urgent);
}

/// A pinned device takes its unit along to another listener, where that unit may have been given out.
void Image::make_way_for(const Member& pinned) {
    for (auto& [serial, other] : members_) {
        if (other.settings().unit == 0 && pinned.settings().unit != 0 &&
            other.device().unit() == pinned.settings().unit && other.bus().unit_space == pinned.bus().unit_space) {
            assign_unit(other, other.device().unit());
            unsaved_records_.insert(serial);
        }
    }
}

void Image::assign_unit(Member& member, int preferred) {
    std::set<int> taken = settings_.reserved_units;
    taken.insert({0, settings_.plant_unit});
    for (const auto& [serial, configured] : settings_.inverters) {
        const auto* other = find(serial);
        if (other == nullptr || other->bus().unit_space == member.bus().unit_space) {
            taken.insert(configured.unit);
        }
    }
    for (const auto& [serial, other] : members_) {
        if (&other != &member && other.bus().unit_space == member.bus().unit_space) {
            taken.insert(other.device().unit());
        }
    }
    int unit = member.settings().unit;
    if (unit == 0) {
        unit = preferred;
        for (int next = 1; taken.contains(unit) && next <= highest_unit; ++next) {
            unit = next;
        }
        if (taken.contains(unit)) {
            unit = 0;
            events_.notice(
                fmt::format("{}: no Modbus unit id is free; give some buses their own entry in modbus.listeners",
                            member.device().serial()),
                true);
        }
    }
    if (preferred != 0 && unit != preferred) {
        events_.notice(fmt::format("{}: moves from Modbus unit {} to {}", member.device().serial(), preferred, unit),
                       true);
    }
    member.device().set_unit(unit);
    ++layout_revision_;
}

bool Image::update(std::string_view bus, std::string_view serial, const Readings& readings, const Now& now) {
    const auto found = members_.find(serial);
    if (found == members_.end() || found->second.bus().name != bus) {
        return false;
    }
    Member& member = found->second;
    const auto before = member.presence().status();
    member.update(readings, now, [&](Point point, const Counters::Step& step) { on_step(member, point, step, now); });
    announce(member, before);
    if (member.meters_grid()) {
        announce_grid(now);
    }
    return true;
}

void Image::tell_grid_power(Decimal power, const Now& now) {
    grid_.tell(power, now.steady);
    announce_grid(now);
}

/// Whoever steers by the grid's power should not wait for the next tick.
void Image::announce_grid(const Now& now) {
    sum_live(plant_.device(), members_, grid_, now);
    announce(plant_.device());
}

void Image::on_step(const Member& member, Point point, const Counters::Step& step, const Now& now) {
    plant_.book(member, point, step, now);
    unsaved_counters_.insert(member.device().serial());
    need_saving(step.cause == Counters::Step::Cause::rise ? Unsaved::routine : Unsaved::urgent);
    if (step.cause == Counters::Step::Cause::correction && point.kind() == Kind::lifetime) {
        const DeviceKind kind = member.device().kind();
        const std::string detail = fmt::format("{} goes from {} to {}; the {} has insisted through 30 minutes{}",
                                               point.name(), with_unit(point, step.from), with_unit(point, step.to),
                                               name_of(kind), nature_of(kind).sleeps ? " of production" : "");
        events_.notice(member.device().serial() + ": " + detail, true);
        events_.corrected(member.device().serial(), detail);
    }
}

void Image::count(std::string_view serial, Point point, Instant now) {
    if (const auto found = members_.find(serial); found != members_.end()) {
        found->second.count(point, now);
    }
}

void Image::set_port(std::string_view bus, bool up, const Now& now) {
    bus_named(bus).up = up;
    tick(now);
}

void Image::set_limit(std::string_view serial, std::optional<LimitRequest> limit) {
    if (const auto found = members_.find(serial); found != members_.end()) {
        found->second.device().set_limit(limit);
        announce(found->second.device());
    }
}

void Image::set_problems(std::string_view serial, Names problems) {
    Device& device = serial.empty() ? plant_.device() : members_.find(serial)->second.device();
    device.set_problems(std::move(problems));
    announce(device);
}

void Image::set_export_limit(std::optional<Decimal> watts, std::optional<Decimal> most, Instant now) {
    watts ? plant_.device().set("export_limit", *watts, now) : plant_.device().withdraw("export_limit");
    plant_.device().set_highest_export_limit(most);
    announce(plant_.device());
}

void Image::forget(std::string_view serial) {
    const std::string key{serial};
    members_.erase(key);
    unsaved_records_.erase(key);
    unsaved_counters_.erase(key);
    unsaved_links_.erase(key);
    plant_.forget(key);
    ++layout_revision_;
}

bool Image::rebase() {
    if (!plant_.rebase(members_)) {
        return false;
    }
    need_saving(Unsaved::urgent);
    return true;
}

void Image::tick(const Now& now) {
    // The times on disk were written by the old clock, and the next start would measure them against the new one.
    if (std::chrono::abs(now.wall - std::exchange(last_tick_, now).wall_at(now.steady)) > noticeable_clock_step) {
        mark_all_unsaved();
        need_saving(Unsaved::urgent);
    }
    // A counter that stands still is not saved, and the next start would take the time since for a pause.
    const bool refresh = now.steady >= next_refresh_;
    if (refresh) {
        next_refresh_ = now.steady + refresh_period;
    }
    auto daylight = Daylight::none;
    for (const auto& [serial, member] : members_) {
        daylight = std::max(daylight, member.daylight(now.steady));
    }
    for (auto& [serial, member] : members_) {
        const auto before = member.presence().status();
        member.review(daylight, now);
        if (refresh && member.at_work()) {
            unsaved_counters_.insert(serial);
            unsaved_links_.insert(serial);
            need_saving(Unsaved::routine);
        }
        announce(member, before);
    }
    const bool searching =
        std::ranges::any_of(buses_, [](const auto& bus) { return bus.second.up && bus.second.searching; });
    if (plant_.review(members_, grid_, searching, now)) {
        need_saving(Unsaved::urgent);
    }
    for (const std::string& doubt : doubts_about(members_, settings_.grid)) {
        if (doubts_told_.insert(doubt).second) {
            events_.notice(doubt, true);
        }
    }
    announce(plant_.device());
}

void Image::announce(Member& member, Presence::Status before) {
    using enum Presence::Status;
    Presence& presence = member.presence();
    const auto status = presence.status();
    // Once for each loss, whatever the port does while it lasts.
    const bool news = presence.link() != Link::lost || before == online || before == asleep || before == awaited;
    if (status != before && status != awaited && news) {
        const std::string_view trouble = presence.trouble();
        events_.notice(fmt::format("{}: {} is {}{}{}", member.bus().name, member.device().serial(),
                                   name_of(presence.link()), trouble.empty() ? "" : ": ", trouble),
                       !trouble.empty());
    }
    if (presence.take_unsaved()) {
        unsaved_links_.insert(member.device().serial());
        need_saving(status != before ? Unsaved::urgent : Unsaved::routine);
    }
    announce(member.device());
}

void Image::announce(Device& device) {
    const Changes changes = device.take_changes();
    if (!device.is_plant() && (changes.has(Changes::entities) || changes.has(Group::settings))) {
        unsaved_records_.insert(device.serial());
        need_saving(Unsaved::routine);
    }
    if (changes.any()) {
        events_.changed(device, changes);
    }
}

void Image::restore(const Checkpoint& stored, const Now& now) {
    for (const auto& record : stored.devices) {
        add(record.identity, now).restore(record, bus_named(record.bus), now);
    }
    // Those that can keep their unit go first, so that one that must move does not take another's.
    for (const auto& record : stored.devices) {
        members_.at(record.identity.serial).device().set_unit(record.unit);
    }
    for (auto& [serial, member] : members_) {
        assign_unit(member, member.device().unit());
    }
    for (const auto& [serial, records] : stored.counters) {
        if (const auto found = members_.find(serial); found != members_.end()) {
            found->second.restore(records, now);
        }
    }
    for (const auto& [serial, record] : stored.links) {
        if (const auto found = members_.find(serial); found != members_.end()) {
            found->second.presence().restore(record, now);
        }
    }
    if (stored.plant) {
        plant_.restore(*stored.plant, now);
    }
    tick(now);
}

Checkpoint Image::take_checkpoint(const Now& now) {
    Checkpoint checkpoint;
    for (const auto& serial : std::exchange(unsaved_records_, {})) {
        checkpoint.devices.push_back(members_.at(serial).record());
    }
    for (const auto& serial : std::exchange(unsaved_counters_, {})) {
        checkpoint.counters.emplace_back(serial, members_.at(serial).counter_records(now));
    }
    for (const auto& serial : std::exchange(unsaved_links_, {})) {
        checkpoint.links.emplace_back(serial, members_.at(serial).presence().record(now));
    }
    checkpoint.plant = plant_.record(now);
    unsaved_ = Unsaved::nothing;
    return checkpoint;
}

void Image::confirm(const Checkpoint& checkpoint, const Now& now) {
    for (const auto& [serial, records] : checkpoint.counters) {
        if (const auto found = members_.find(serial); found != members_.end()) {
            found->second.show(records, now);
            announce(found->second.device());
        }
    }
    if (checkpoint.plant) {
        plant_.show(*checkpoint.plant, now);
        announce(plant_.device());
    }
}

void Image::mark_all_unsaved() {
    for (const auto& [serial, member] : members_) {
        unsaved_records_.insert(serial);
        unsaved_counters_.insert(serial);
        unsaved_links_.insert(serial);
    }
    need_saving(Unsaved::routine);
}

} // namespace mapping
