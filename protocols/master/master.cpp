#include "protocols/master/master.hpp"

#include "protocols/registry.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace protocols {
namespace {

using namespace std::chrono_literals;

/// An inverter reads its meter about four times a second.
constexpr Duration first_listen = 700ms;
constexpr Duration between_rounds = 2s;
/// A logger may poll only every few minutes. Once it does, this is long enough to hear a whole frame.
constexpr Duration logger_pause = 11min;
constexpr Duration logger_listen = 2s;
/// With the protocol only remembered or guessed, this much silence makes us try the others: soon at first, then seldom.
constexpr Duration first_doubt = 15s;
constexpr Duration later_doubt = 5min;
constexpr Duration other_master_gone = 10min;

/// What to listen for: `known` alone, or else all, beginning with those whose inverters may be masters themselves.
std::vector<const Protocol*> candidates(const Protocol* known) {
    std::vector<const Protocol*> list;
    for (const Protocol& protocol : all_protocols()) {
        if (known == nullptr || known == &protocol) {
            list.push_back(&protocol);
        }
    }
    std::ranges::stable_partition(list, &Protocol::listen_first);
    return list;
}

} // namespace

Master::Master(Line& line, MasterSettings settings, MasterObserver& observer, Traffic& traffic)
    : line_(line), settings_(std::move(settings)), observer_(observer), traffic_(traffic),
      channel_(line, *all_protocols().front().codec, all_protocols().front().timing, settings_.channel, traffic),
      next_doubt_(line.now() + first_doubt), task_(run()) {
    task_.start();
}

void Master::adopt(const Protocol& protocol) {
    channel_.use(*protocol.codec, protocol.timing);
    if (std::exchange(protocol_, &protocol) != &protocol) {
        driver_.reset();
        std::erase_if(settings_.driver.known, [&](const Identity& known) {
            return !known.protocol.empty() && known.protocol != protocol.name;
        });
        observer_.speaking(protocol);
    }
}

Task<> Master::run() {
    const auto& known = settings_.driver.known;
    const Protocol* expected = settings_.protocol;
    if (expected == nullptr && !known.empty() && !settings_.channel.listen_only) {
        expected = find_protocol(known.back().protocol);
    }
    if (expected != nullptr) {
        adopt(*expected);
    }
    if (!settings_.channel.listen_only && (protocol_ == nullptr || protocol_->listen_first)) {
        co_await eavesdrop(first_listen);
    }
    while (true) {
        if (settings_.channel.listen_only || other_master_) {
            co_await overhear();
        } else if (channel_.hushed()) {
            co_await keep_silent();
        } else if (protocol_ != nullptr) {
            co_await poll();
        } else {
            const Protocol* found = co_await detect(nullptr);
            if (found == nullptr) {
                ++fruitless_rounds_;
                refuse_commands({mapping::Result::refused, "no inverter has been found"});
                co_await eavesdrop(between_rounds);
            }
        }
    }
}

/// Listens for another master, at every protocol's speed unless the line is silent at the first.
Task<> Master::eavesdrop(Duration duration) {
    for (const Protocol* candidate : candidates(protocol_)) {
        const auto bytes_before = traffic_.bytes_heard;
        co_await listen_for(candidate, duration, duration);
        if (other_master_ || channel_.hushed() || traffic_.bytes_heard == bytes_before) {
            co_return;
        }
    }
}

/// Waits up to `patience` for the first bytes, and then for `duration` to see whether they are this protocol's.
Task<> Master::listen_for(const Protocol* candidate, Duration patience, Duration duration) {
    channel_.use(*candidate->codec, candidate->timing);
    const bool listen_only = settings_.channel.listen_only;
    const auto bytes_before = traffic_.bytes_heard;
    Instant until = line_.now() + patience;
    while (line_.now() < until) {
        if (listen_only) {
            refuse_commands({mapping::Result::refused, silence()});
        }
        Answer heard = co_await channel_.listen(until);
        // A tap on RS232 hears one direction only.
        if (listen_only ? !heard.frames.empty() : std::ranges::any_of(heard.frames, candidate->codec->is_request)) {
            adopt(*candidate);
            other_master_ = true;
            first_overheard_ = std::move(heard.frames);
            co_return;
        }
        if (traffic_.bytes_heard != bytes_before) {
            until = std::min(until, line_.now() + duration);
        }
    }
}

Task<> Master::overhear() {
    // Traffic moves us on to the next protocol. A fixed rota could be at the wrong one whenever the logger polls.
    while (protocol_ == nullptr) {
        for (const Protocol* candidate : candidates(nullptr)) {
            if (protocol_ == nullptr) {
                co_await listen_for(candidate, logger_pause, logger_listen);
            }
        }
        fruitless_rounds_ += protocol_ == nullptr ? 1 : 0;
    }
    if (!settings_.channel.listen_only) {
        observer_.notice(silence());
    }
    const auto interpreter = protocol_->make_interpreter(observer_, settings_.driver);
    Instant last_frame = line_.now();
    while (settings_.channel.listen_only || line_.now() < last_frame + other_master_gone) {
        refuse_commands({mapping::Result::refused, silence()});
        Answer heard{std::exchange(first_overheard_, {})};
        if (heard.frames.empty()) {
            heard = co_await channel_.listen(line_.now() + 1min);
        }
        for (const Frame& frame : heard.frames) {
            last_frame = line_.now();
            if (!interpreter->see(frame).understood) {
                channel_.reject(Rejection::malformed);
            }
        }
    }
    other_master_ = false;
}

Task<> Master::keep_silent() {
    observer_.notice(silence());
    while (channel_.hushed()) {
        refuse_commands({mapping::Result::refused, silence()});
        co_await channel_.idle(line_.now() + 1s);
    }
    observer_.notice("the Modbus RTU master has been quiet for a minute; polling again");
}

Task<const Protocol*> Master::detect(const Protocol* except) {
    for (const Protocol& protocol : all_protocols()) {
        if (&protocol == except || channel_.hushed()) {
            continue;
        }
        channel_.use(*protocol.codec, protocol.timing);
        const bool present = co_await protocol.probe(channel_);
        if (present) {
            adopt(protocol);
            next_doubt_ = line_.now() + first_doubt;
            co_return &protocol;
        }
    }
    co_return nullptr;
}

Task<> Master::poll() {
    if (!driver_) {
        driver_ = protocol_->make_driver(channel_, observer_, settings_.driver);
    }
    const Instant command_due = commands_.empty() ? mapping::never : next_command_;
    if (driver_->anyone_answering()) {
        next_doubt_ = line_.now() + later_doubt;
    }
    if (line_.now() >= command_due) {
        co_await run_command();
    } else if (settings_.protocol == nullptr && line_.now() >= next_doubt_) {
        next_doubt_ = line_.now() + later_doubt;
        co_await detect(protocol_);
        adopt(*protocol_);
    } else if (line_.now() >= driver_->next_due()) {
        co_await driver_->step();
    } else {
        co_await channel_.idle(std::min(driver_->next_due(), command_due));
    }
}

Task<> Master::run_command() {
    const Instant began = line_.now();
    const Command command = std::move(commands_.front().first);
    running_ = std::move(commands_.front().second);
    commands_.pop_front();
    const CommandResult result = co_await driver_->execute(command);
    next_command_ = line_.now() + (line_.now() - began);
    if (const Done done = std::exchange(running_, {})) {
        done(result);
    }
}

void Master::submit(Command command, Done done) {
    commands_.emplace_back(std::move(command), std::move(done));
    line_.wake();
}

void Master::refuse_commands(const mapping::Outcome& outcome) {
    for (const auto& [command, done] : std::exchange(commands_, {})) {
        done({outcome});
    }
}

void Master::abandon_commands() {
    const CommandResult result{{mapping::Result::no_answer, "the port went down"}};
    if (const Done done = std::exchange(running_, {})) {
        done(result);
    }
    refuse_commands(result.outcome);
}

std::string Master::silence() const {
    if (settings_.channel.listen_only) {
        return "the bus is listen-only";
    }
    if (other_master_) {
        return "another master is polling this bus, so pvgate only listens; set listen_only: true, or disconnect the "
               "other";
    }
    if (channel_.hushed()) {
        return "a Modbus RTU master is using this bus, so pvgate stays silent: an inverter whose export control is set "
               "to \"meter\" reads its meter here and answers no polls; set it to \"disable\" if no meter is fitted";
    }
    return "";
}

std::string Master::diagnosis() const {
    if (!settings_.channel.listen_only && !silence().empty()) {
        return silence();
    }
    if (traffic_.frames_heard > 0) {
        return fmt::format("{} valid frames heard, but no inverter gave its serial number; record them with --capture "
                           "and look with pvgate decode",
                           traffic_.frames_heard);
    }
    if (traffic_.bytes_heard > 0 && settings_.channel.listen_only && protocol_ == nullptr && fruitless_rounds_ == 0) {
        return fmt::format(
            "{} bytes heard, but not every protocol has been tried on them; listen for longer, or name the protocol",
            traffic_.bytes_heard);
    }
    if (traffic_.bytes_heard > 0) {
        return fmt::format("{} bytes heard but no valid frame; check the protocol and baud rate, or swap A and B",
                           traffic_.bytes_heard);
    }
    return fmt::format(
        "nothing heard{}; inverters are silent in the dark, so try in daylight, then check the wiring and swap A and B",
        traffic_.echoes > 0 ? " but the adapter's echo" : "");
}

} // namespace protocols
