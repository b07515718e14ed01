#include "gateway/control/throttles.hpp"

#include "protocols/registry.hpp"

namespace gateway {

mapping::Throttle& Throttles::of(const std::string& serial) {
    const auto [entry, fresh] = entries_.try_emplace(serial);
    if (const auto stored = stored_.extract(serial); fresh && stored) {
        entry->second.throttle.restore(stored.mapped(), outlets_.clock());
        entry->second.on_disk = stored.mapped();
    }
    return entry->second.throttle;
}

mapping::Throttle* Throttles::find(const std::string& serial) {
    const auto found = entries_.find(serial);
    return found == entries_.end() ? nullptr : &found->second.throttle;
}

std::optional<mapping::Decimal> Throttles::in_force(const std::string& serial) {
    const mapping::Throttle* throttle = find(serial);
    return throttle != nullptr && throttle->is_volatile() ? std::optional{throttle->in_force()} : std::nullopt;
}

void Throttles::release() {
    for (auto& [serial, entry] : entries_) {
        entry.throttle.steer(std::nullopt);
    }
}

void Throttles::forget(const std::string& serial) {
    entries_.erase(serial);
    stored_.erase(serial);
}

void Throttles::advance(const std::string& serial) {
    const mapping::Member* inverter = image_.find(serial);
    const auto found = entries_.find(serial);
    if (inverter == nullptr || found == entries_.end()) {
        return;
    }
    auto& [throttle, on_disk] = found->second;
    const Now now = outlets_.clock();
    const auto turn = throttle.next_turn(inverter->device(), now.steady);
    for (const auto& report : throttle.take_reports()) {
        outlets_.report(serial, report);
    }
    const auto carry_out = [this, serial, turn] {
        if (turn) {
            send(serial, *turn);
        }
    };
    // The way back is on disk before the inverter hears of a limit. One that wears has the governor's record.
    if (const auto record = throttle.record(now, false); throttle.is_volatile() && record != on_disk) {
        on_disk = record;
        outlets_.save(serial, record, carry_out);
    } else {
        carry_out();
    }
}

void Throttles::send(const std::string& serial, const mapping::Throttle::Turn& turn) {
    const mapping::Member* inverter = image_.find(serial);
    if (inverter == nullptr) {
        return;
    }
    const protocols::Command command{
        .spec = &protocols::find_protocol(inverter->identity().protocol)->command("power_limit"),
        .value = turn.percent.value_or(turn.expected),
        .serial = serial,
        .dry_run = !turn.percent,
        .expected = turn.expected,
        .reverts_after = turn.reverts_after};
    outlets_.submit(inverter->bus().name, command, [this, serial](const protocols::CommandResult& result) {
        if (mapping::Throttle* throttle = find(serial)) {
            throttle->finish(result.outcome, number_in(result.before), result.manner, outlets_.clock().steady);
        }
    });
}

void Throttles::flush() {
    for (const auto& [serial, entry] : entries_) {
        const auto record = entry.throttle.record(outlets_.clock(), true);
        if (entry.throttle.is_volatile() && record != entry.on_disk) {
            outlets_.save(serial, record, [] {});
        }
    }
}

} // namespace gateway
