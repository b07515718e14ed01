#include "gateway/cli/visit.hpp"

#include "mapping/image/derived.hpp"

namespace gateway::cli {
namespace {

using namespace std::chrono_literals;
using protocols::BusState;

bool on_terminal() { return ::isatty(STDERR_FILENO) == 1; }

BusConfig bus_of(const Arguments& arguments) {
    BusConfig bus = arguments.sources.load(Sources::Use::one_port).buses.front();
    // One reading is enough, so the time goes to the search, settings and logs.
    bus.master.driver.interval = 2min;
    bus.master.tries_modbus = true;
    return bus;
}

} // namespace

Visit::Visit(const Arguments& arguments)
    : overhearing_(std::chrono::seconds{arguments.wait}), bus_(loop_, bus_of(arguments), *this) {
    run_until([this] { return bus_.master() != nullptr; });
}

void Visit::port_changed(const std::string& failure) { failure_ = failure_.empty() ? failure : failure_; }

void Visit::found(const mapping::Identity& identity) {
    const auto [entry, fresh] =
        inverters_.try_emplace(identity.serial, Found{identity, mapping::Device{identity.serial}});
    entry->second.identity = identity;
    declare(entry->second.device, identity, steady_now());
    if (fresh) {
        say(fmt::format("found {} {} {} at address {}", identity.protocol, name_of(identity.kind), identity.serial,
                        identity.address));
    }
}

void Visit::read(const std::string& serial, const mapping::Readings& readings) {
    auto& [identity, device] = inverters_.at(serial);
    for (const auto& [point, value] : readings) {
        // Some inverters say 0 until they have read their own memory.
        const bool false_zero = identity.kind == mapping::DeviceKind::inverter &&
                                point.kind() == mapping::Kind::lifetime &&
                                mapping::number_in(value) == mapping::Decimal{};
        device.set(point, false_zero ? mapping::Value{} : value, steady_now());
    }
    derive(device, steady_now());
}

void Visit::notice(const std::string& message) { say(message); }

void Visit::speaking(const protocols::Protocol& protocol) {
    if (config().master.protocol == nullptr) {
        say("the bus speaks " + protocol.name);
    }
}

void Visit::say(const std::string& line) {
    progress_ = on_terminal() ? "" : progress_;
    fmt::print(stderr, "{}{}\n", on_terminal() ? "\r\x1b[K" : "", line);
}

void Visit::show_progress() {
    percent_ = std::max(percent_, static_cast<int>(master().progress().fraction * 100));
    const int step = on_terminal() ? 1 : 25;
    std::string text;
    switch (master().state()) {
    case BusState::listening:
        text = master().overhearing() ? "listening" : "listening for another master";
        break;
    case BusState::detecting:
        text = "detecting the protocol";
        break;
    case BusState::searching:
        text = fmt::format("searching the {} bus: {}%", protocol().name, percent_ / step * step);
        break;
    case BusState::polling:
        text = "polling";
        break;
    case BusState::yielding:
        text = "yielding, and listening to the other master";
        break;
    }
    if (std::exchange(progress_, text) != text) {
        fmt::print(stderr, "{}", on_terminal() ? "\r\x1b[K" + text : text + "\n");
    }
}

void Visit::run_until(const std::function<bool()>& done) {
    Timer check{loop_};
    check.every(20ms, [&] {
        if (!failure_.empty() || done()) {
            loop_.stop();
        }
    });
    loop_.run();
    if (on_terminal() && !std::exchange(progress_, "").empty()) {
        fmt::print(stderr, "\r\x1b[K");
    }
    if (!failure_.empty()) {
        throw std::runtime_error(config().port.name + ": " + failure_);
    }
}

void Visit::watch(const std::function<bool()>& found, const Goal& goal) {
    // Noise or a restless inverter can keep a search from ever coming to its end.
    constexpr Duration without_a_find = 3min;
    constexpr Duration longest = 3h;
    const Instant began = steady_now();
    Instant polled = began;
    run_until([&] {
        show_progress();
        if (master().overhearing()) {
            // Nothing is to be had from a Modbus master.
            const protocols::Rival& rival = bus_.traffic().rival;
            return (rival.present(steady_now()) && rival.codec() == nullptr) || steady_now() - polled >= overhearing_;
        }
        polled = steady_now();
        if (!found()) {
            return !master().too_early_to_say() || polled - began > without_a_find;
        }
        return goal(master().progress()) || polled - began > longest;
    });
    if (!found()) {
        throw std::runtime_error(config().port.name + ": no inverter found: " + master().diagnosis().text);
    }
}

void Visit::search(const Goal& goal) {
    watch([this] { return !inverters_.empty(); }, goal);
}

void Visit::detect() {
    watch([this] { return master().protocol() != nullptr; }, [](const protocols::Progress&) { return true; });
}

protocols::CommandResult Visit::execute(const protocols::Command& command) {
    const auto result = std::make_shared<std::optional<protocols::CommandResult>>();
    bus_.submit(command, [result](const protocols::CommandResult& outcome) { *result = outcome; });
    run_until([&] { return result->has_value(); });
    return result->value_or(protocols::CommandResult{{mapping::Result::no_answer}});
}

} // namespace gateway::cli
