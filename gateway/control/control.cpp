#include "gateway/control/control.hpp"

#include "gateway/system/log.hpp"
#include "mapping/core/text.hpp"
#include "protocols/registry.hpp"

#include <algorithm>

namespace gateway {
namespace {

using mapping::Outcome;
using mapping::Result;

const std::string limit_name = "power_limit";
/// A request that writes nothing still changes what a restart must know, though not at a controller's pace.
constexpr Duration shortest_between_saves = std::chrono::seconds{5};

std::expected<protocols::Command, std::string> limit_command(const mapping::Member& inverter, std::string_view value) {
    return make_command(protocols::find_protocol(inverter.identity().protocol)->command(limit_name), value);
}

} // namespace

Control::Control(const Config& config, mapping::Image& image, ControlOutlets outlets)
    : config_(config), image_(image), outlets_(std::move(outlets)),
      throttles_(image, {outlets_.clock, outlets_.submit, outlets_.save,
                         [this](const std::string& serial, const mapping::Report& one) { report(serial, one); }}) {}

void Control::forget(const std::string& serial) {
    governed_.erase(serial);
    throttles_.forget(serial);
}

mapping::Throttle* Control::throttle_of(const mapping::Member& inverter) {
    if (!protocols::find_protocol(inverter.identity().protocol)->has_volatile_limits) {
        return nullptr;
    }
    mapping::Throttle& throttle = throttles_.of(inverter.device().serial());
    return throttle.wears() ? nullptr : &throttle;
}

Control::Governed& Control::governed(const std::string& serial) {
    if (!governed_.contains(serial)) {
        governed_.emplace(serial, Governed{mapping::LimitGovernor{config_.wear}});
    }
    return governed_.at(serial);
}

void Control::restore(const std::map<std::string, mapping::LimitRecord>& records) {
    for (const auto& [serial, record] : records) {
        governed(serial).governor.restore(record, outlets_.clock());
        governed(serial).on_disk = record;
        throttles_.remember(serial, record);
        if (const mapping::Member* inverter = image_.find(serial);
            record.own && inverter != nullptr && !objection(*inverter).empty()) {
            log::warning("{} may still have a limit that pvgate has set, in place of its own {} %, and {}; "
                         "\"pvgate set\" changes it",
                         serial, record.own->str(), objection(*inverter));
        }
    }
    tick();
}

void Control::reconfigure() {
    for (auto& [serial, entry] : governed_) {
        entry.governor.set_wear(config_.wear);
    }
    for (const auto& [serial, inverter] : image_.members()) {
        if (inverter.device().limit() && !objection(inverter).empty()) {
            image_.set_limit(serial, std::nullopt);
            log::warning("{} keeps whatever limit it has now, since {}; \"pvgate set\" changes it", serial,
                         objection(inverter));
        }
    }
    tick();
}

std::string Control::objection(const mapping::Member& inverter) const {
    if (!inverter.identity().can_limit || protocols::find_protocol(inverter.identity().protocol) == nullptr) {
        return "this inverter has no power limit";
    }
    if (!inverter.settings().control && !config_.control_all) {
        return "the configuration does not give this inverter \"control: power\"";
    }
    const auto bus = std::ranges::find(config_.buses, inverter.bus().name, &BusConfig::name);
    return bus != config_.buses.end() && bus->master.channel.listen_only ? "the bus is listen-only" : "";
}

bool Control::request(const std::string& serial, const mapping::LimitRequest& request, const std::string& origin) {
    const mapping::Member& inverter = *image_.find(serial);
    if (const std::string refusal = objection(inverter); !refusal.empty()) {
        report(serial,
               {limit_name, request.enabled ? request.percent.str() : "off", origin, {Result::refused, refusal}});
        return false;
    }
    return ask(inverter, request, {origin});
}

bool Control::ask(const mapping::Member& inverter, const mapping::LimitRequest& request, const mapping::Asker& asker) {
    const mapping::Device& device = inverter.device();
    const Instant now = outlets_.clock().steady;
    mapping::Throttle* throttle = throttle_of(inverter);
    const bool taken = throttle != nullptr ? throttle->request(request, asker, device, now)
                                           : governed(device.serial()).governor.request(request, asker, device, now);
    advance(inverter);
    return taken;
}

void Control::command(const std::string& serial, std::string_view point, std::string_view payload, bool retained) {
    const mapping::Member& inverter = *image_.find(serial);
    std::string refusal = objection(inverter);
    if (retained) {
        refusal = mapping::retained_refusal;
    } else if (point != limit_name) {
        refusal = "only power_limit can be set over the network; other settings need pvgate set";
    } else if (refusal.empty()) {
        const auto command = limit_command(inverter, payload);
        if (command) {
            ask(inverter, {.percent = std::get<mapping::Decimal>(command->value), .enabled = true},
                {.origin = "mqtt", .controller = false});
            return;
        }
        refusal = command.error();
    }
    const auto echo = [](std::string_view text) { return mapping::printable(text.substr(0, 40)); };
    report(serial, {echo(point), echo(payload), "mqtt", {Result::refused, refusal}});
}

void Control::tick() {
    for (const auto& [serial, inverter] : image_.members()) {
        if (inverter.identity().can_limit) {
            advance(inverter);
        }
    }
}

void Control::advance(const mapping::Member& inverter) {
    if (!objection(inverter).empty()) {
        return;
    }
    const std::string& serial = inverter.device().serial();
    const mapping::Throttle* throttle = throttle_of(inverter);
    // Also where the limit wears, since it is the throttle that notices when that has changed.
    throttles_.advance(serial);
    if (throttle != nullptr) {
        image_.set_limit(serial, throttle->shown());
    } else {
        govern(inverter);
    }
}

void Control::govern(const mapping::Member& inverter) {
    const mapping::Device& device = inverter.device();
    const std::string& serial = device.serial();
    Governed& entry = governed(serial);
    const Instant now = outlets_.clock().steady;
    const auto [write, expected] = entry.governor.next_turn(device, now);
    for (const auto& result : entry.governor.take_reports()) {
        report(serial, result);
    }
    if (expected) {
        look(serial, *expected);
    } else if (write && write->ends_timed_limit) {
        send(serial, *write);
    } else if (write) {
        // The budget and the way back are on disk before the inverter hears of it.
        save(serial, [this, serial, write = *write] { send(serial, write); });
    } else if (entry.saves_under_way == 0 && now >= save_due(entry)) {
        save(serial);
    }
    image_.set_limit(serial, entry.governor.shown(device));
}

void Control::look(const std::string& serial, mapping::Decimal expected) {
    // A dry run reads the setting, and writes nothing.
    submit(serial, std::min(expected.rounded(0), mapping::Decimal{100}), true,
           [this, serial](const protocols::CommandResult& result) {
               const std::string& cause = result.outcome.detail;
               governed(serial).governor.looked(number_in(result.before),
                                                result.outcome.result != Result::deferred && !cause.empty()
                                                    ? cause
                                                    : "the inverter does not give its present limit",
                                                outlets_.clock().steady);
           });
}

void Control::send(const std::string& serial, const mapping::LimitGovernor::Write& write) {
    submit(serial, write.percent, false, [this, serial](const protocols::CommandResult& result) {
        governed(serial).governor.finish(result.outcome, outlets_.clock().steady);
        save(serial);
        logged_.erase(serial);
    });
}

void Control::submit(const std::string& serial, mapping::Decimal percent, bool dry_run,
                     const protocols::Master::Done& done) {
    const auto finish = [this, serial, done](const protocols::CommandResult& result) {
        if (const auto* inverter = image_.find(serial); inverter != nullptr && governed_.contains(serial)) {
            done(result);
            advance(*inverter);
        }
    };
    const mapping::Member* inverter = image_.find(serial);
    if (inverter == nullptr) {
        return;
    }
    auto command = limit_command(*inverter, percent.str());
    if (!command) {
        finish({{Result::refused, command.error()}});
        return;
    }
    command->serial = serial;
    command->dry_run = dry_run;
    outlets_.submit(inverter->bus().name, *command, finish);
}

Instant Control::save_due(const Governed& entry) const {
    const auto record = entry.governor.record(outlets_.clock());
    const auto& old = entry.on_disk;
    if (record.own != old.own || record.fallback != old.fallback || record.owners != old.owners ||
        record.written != old.written || record.request.timeout != old.request.timeout) {
        return entry.saved + shortest_between_saves;
    }
    // A controller keeps putting the end off. After a crash the limit then ends a little early, never late.
    const bool put_off =
        record.ends && old.ends && std::chrono::abs(*record.ends - *old.ends) > std::chrono::seconds{1};
    return put_off ? entry.saved + config_.save_interval : mapping::never;
}

void Control::save(const std::string& serial, const std::function<void()>& then) {
    const Now now = outlets_.clock();
    Governed& entry = governed(serial);
    entry.saved = now.steady;
    entry.on_disk = entry.governor.record(now);
    ++entry.saves_under_way;
    outlets_.save(serial, entry.on_disk, [this, serial, then] {
        if (const auto found = governed_.find(serial); found != governed_.end() && found->second.saves_under_way > 0) {
            --found->second.saves_under_way;
            if (then) {
                then();
            }
        }
    });
}

void Control::flush() {
    for (const auto& [serial, entry] : governed_) {
        if (save_due(entry) != mapping::never) {
            save(serial);
        }
    }
    throttles_.flush();
}

void Control::report(const std::string& serial, const mapping::Report& report) {
    // A controller repeats itself every second, and the log must not.
    constexpr std::size_t remembered = 8;
    const Outcome& outcome = report.outcome;
    auto& logged = logged_[serial];
    if (logged.size() == remembered) {
        logged.clear();
    }
    auto level = log::Level::debug;
    if (outcome.result == Result::applied) {
        logged.clear();
    }
    if (std::ranges::count(logged, outcome) == 0) {
        logged.push_back(outcome);
        level = outcome.succeeded() || outcome.result == Result::deferred ? log::Level::info : log::Level::warning;
    }
    log::write(level,
               fmt::format("{}: {} = {} from {}: {}{}{}", mapping::serial_or_plant(serial), report.point, report.value,
                           report.origin, name_of(outcome.result), outcome.detail.empty() ? "" : "; ", outcome.detail));
    outlets_.report(serial, report);
}

} // namespace gateway
