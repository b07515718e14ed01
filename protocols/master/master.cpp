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
constexpr Duration logger_listen = 10s;
/// With the protocol only remembered or guessed, this much silence makes us try the others: soon at first, then seldom.
constexpr Duration first_doubt = 15s;
constexpr Duration later_doubt = 5min;
constexpr Duration other_master_gone = 10min;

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
    if (protocol_ == nullptr || protocol_->listen_first) {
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
    std::vector<const Protocol*> candidates;
    for (const Protocol& protocol : all_protocols()) {
        if (protocol_ == nullptr || protocol_ == &protocol) {
            candidates.push_back(&protocol);
        }
    }
    std::ranges::stable_partition(candidates, &Protocol::listen_first);
    for (const Protocol* candidate : candidates) {
        channel_.use(*candidate->codec, candidate->timing);
        const auto bytes_before = traffic_.bytes_heard;
        const Instant until = line_.now() + duration;
        while (line_.now() < until) {
            const Answer heard = co_await channel_.listen(until);
            if (std::ranges::any_of(heard.frames, candidate->codec->is_request)) {
                adopt(*candidate);
                other_master_ = true;
                co_return;
            }
        }
        if (channel_.hushed() || (traffic_.bytes_heard == bytes_before && !settings_.channel.listen_only)) {
            co_return;
        }
    }
}

Task<> Master::overhear() {
    if (protocol_ == nullptr) {
        refuse_commands({mapping::Result::refused, silence()});
        co_await eavesdrop(logger_listen);
        co_return;
    }
    if (!settings_.channel.listen_only) {
        observer_.notice(silence());
    }
    const auto interpreter = protocol_->make_interpreter(observer_, settings_.driver);
    Instant last_frame = line_.now();
    while (settings_.channel.listen_only || line_.now() < last_frame + other_master_gone) {
        refuse_commands({mapping::Result::refused, silence()});
        const Answer heard = co_await channel_.listen(line_.now() + 1min);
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
    const CommandResult result = co_await driver_->execute(commands_.front().first);
    next_command_ = line_.now() + (line_.now() - began);
    const Done done = std::move(commands_.front().second);
    commands_.pop_front();
    done(result);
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

void Master::abandon_commands() { refuse_commands({mapping::Result::no_answer, "the port went down"}); }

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
               "to \"meter\" "
               "reads its meter here and answers no polls; set it to \"disable\" if no meter is fitted";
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
    if (traffic_.bytes_heard > 0) {
        return fmt::format("{} bytes heard but no valid frame; check the protocol and baud rate, or swap A and B",
                           traffic_.bytes_heard);
    }
    return fmt::format(
        "nothing heard{}; inverters are silent in the dark, so try in daylight, then check the wiring and swap A and B",
        traffic_.echoes > 0 ? " but the adapter's echo" : "");
}

} // namespace protocols
