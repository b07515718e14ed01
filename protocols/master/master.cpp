#include "protocols/master/master.hpp"

#include "protocols/registry.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace protocols {
namespace {

using namespace std::chrono_literals;
using mapping::Result;

constexpr Duration between_rounds = 2s;
/// Long enough to hear a whole frame of a master that has begun to poll.
constexpr Duration other_speed_listen = 2s;
/// With the protocol only remembered or guessed, this much silence makes us try the others: soon at first, then seldom.
constexpr Duration first_doubt = 15s;
constexpr Duration later_doubt = 5min;
/// The second round looks at more addresses. A link that has brought anything at all may have stalled, and gets more.
constexpr int rounds_to_say = 2;
constexpr int rounds_to_say_of_bytes = 3;
/// So many bytes that come unasked are noise, which no further round would mend.
constexpr std::uint64_t more_than_late_replies = 200;
constexpr std::uint64_t first_frames = 4;
/// The diagnosis of a bus that is silent after the first round waits no longer for the second.
constexpr Duration longest_silent_detection = 20s;
/// Noise can keep a search from ever coming to its end.
constexpr Duration longest_vain_search = 28s;

std::vector<const Codec*> all_codecs() {
    std::vector<const Codec*> codecs;
    for (const Protocol& protocol : all_protocols()) {
        if (std::ranges::count(codecs, protocol.codec) == 0) {
            codecs.push_back(protocol.codec);
        }
    }
    codecs.push_back(modbus_protocol().codec);
    return codecs;
}

/// Of several with this codec, the `likely` one.
const Protocol* protocol_with(const Codec* codec, const Protocol* likely) {
    if (likely != nullptr && likely->codec == codec) {
        return likely;
    }
    const auto found = std::ranges::find(all_protocols(), codec, &Protocol::codec);
    return found == all_protocols().end() ? nullptr : &*found;
}

const Protocol* remembered(const std::vector<Identity>& known) {
    return known.empty() ? nullptr : find_protocol(known.back().protocol);
}

/// One protocol for each baud rate, the slowest first: that is where an inverter may be reading its meter.
std::vector<const Protocol*> one_of_each_speed() {
    std::map<LineFormat, const Protocol*> by_speed;
    for (const Protocol& protocol : all_protocols()) {
        if (!protocol.codec->headerless) {
            by_speed.try_emplace(protocol.timing.format, &protocol);
        }
    }
    std::vector<const Protocol*> list(by_speed.size());
    std::ranges::transform(by_speed, list.begin(), [](const auto& entry) { return entry.second; });
    return list;
}

} // namespace

std::string_view name_of(BusState state) {
    constexpr std::array<std::string_view, 5> names{"listening", "detecting", "searching", "polling", "yielding"};
    return names.at(static_cast<std::size_t>(state));
}

Master::Master(Line& line, MasterSettings settings, MasterObserver& observer, Traffic& traffic)
    : line_(line), settings_(std::move(settings)), observer_(observer), traffic_(traffic),
      witness_(observer, traffic, settings_.driver.known), channel_(line, all_codecs(), settings_.channel, traffic),
      began_(line.now()), next_doubt_(line.now() + first_doubt), task_(run()) {
    task_.start();
}

void Master::submit(Command command, Done done) {
    commands_.add(std::move(command), std::move(done));
    line_.wake();
}

Task<> Master::run() {
    co_await listen();
    while (true) {
        if (channel_.hushed()) {
            co_await overhear();
        } else if (protocol_ == nullptr) {
            co_await detect();
        } else {
            co_await poll();
        }
    }
}

void Master::enter(BusState state) {
    if (std::exchange(state_, state) != state) {
        observer_.entered(state);
    }
}

void Master::tune_to(const Protocol& protocol) {
    tuned_ = &protocol;
    channel_.use(*protocol.codec, protocol.timing);
}

void Master::adopt(const Protocol& protocol) {
    tune_to(protocol);
    if (std::exchange(protocol_, &protocol) != &protocol) {
        driver_.reset();
        interpreter_.reset();
        std::erase_if(settings_.driver.known, [&](const Identity& known) {
            return !known.protocol.empty() && known.protocol != protocol.name;
        });
        observer_.speaking(protocol);
    }
}

Task<> Master::listen() {
    const auto& known = settings_.driver.known;
    const Protocol* expected = settings_.protocol;
    if (expected == nullptr && traffic_.rival.present(line_.now())) {
        expected = protocol_with(traffic_.rival.codec(), remembered(known));
    } else if (expected == nullptr && !settings_.channel.listen_only) {
        expected = remembered(known);
    }
    if (expected != nullptr) {
        adopt(*expected);
    } else {
        tune_to(*one_of_each_speed().front());
    }
    observer_.entered(state_);
    const auto garbage_before = traffic_.garbage;
    co_await channel_.look_out(channel_.listens_until());
    if (traffic_.garbage != garbage_before && !settings_.channel.listen_only) {
        co_await listen_at_other_speeds();
    }
}

/// Bytes that fit nothing may be a master at another baud rate.
Task<> Master::listen_at_other_speeds() {
    const Protocol* before = tuned_;
    for (const Protocol* other : one_of_each_speed()) {
        if (other->timing.format != before->timing.format && !channel_.hushed()) {
            tune_to(*other);
            co_await channel_.look_out(line_.now() + other_speed_listen);
        }
    }
    if (!channel_.hushed() || before == &modbus_protocol()) {
        tune_to(*before);
    }
}

Task<> Master::detect() {
    enter(BusState::detecting);
    co_await try_protocols(nullptr, fruitless_rounds_);
    if (protocol_ != nullptr || channel_.hushed()) {
        co_return;
    }
    ++fruitless_rounds_;
    commands_.end_all({Result::refused, "no inverter has been found"});
    const Instant next_round = line_.now() + between_rounds;
    if (settings_.tries_modbus && fruitless_rounds_ == 1) {
        tune_to(modbus_protocol());
        Answer sign = co_await modbus_protocol().probe(channel_, 0);
        if (sign.anything() && !channel_.hushed()) {
            believe(modbus_protocol(), std::move(sign));
            co_return;
        }
    }
    const auto speeds = one_of_each_speed();
    tune_to(*speeds.at(static_cast<std::size_t>(fruitless_rounds_) % speeds.size()));
    co_await channel_.look_out(next_round);
}

Task<> Master::try_protocols(const Protocol* except, int round) {
    for (const Protocol& protocol : all_protocols()) {
        if (channel_.hushed() || believe_late_replies(except)) {
            co_return;
        }
        if (&protocol != except) {
            tune_to(protocol);
            Answer sign = co_await protocol.probe(channel_, round);
            if (sign.anything() && !channel_.hushed()) {
                believe(protocol, std::move(sign));
                co_return;
            }
        }
    }
}

/// On a slow link, the reply to one protocol's probe comes while the next is being tried.
bool Master::believe_late_replies(const Protocol* except) {
    for (const Protocol& protocol : all_protocols()) {
        if (auto replies = &protocol != except ? channel_.take_late(*protocol.codec) : std::vector<Frame>{};
            !replies.empty()) {
            believe(protocol, {std::move(replies)});
            return true;
        }
    }
    return false;
}

void Master::believe(const Protocol& protocol, Answer sign) {
    adopt(sign.frames.empty() ? protocol : *speaker_of(sign.frames.front(), &protocol, all_protocols()));
    settings_.driver.sighted = std::move(sign);
    next_doubt_ = line_.now() + first_doubt;
}

Task<> Master::poll() {
    if (!driver_) {
        tune_to(*protocol_);
        driver_ = protocol_->make_driver(channel_, witness_, settings_.driver);
        settings_.driver.sighted = {};
        search_began_ = line_.now();
        enter(BusState::searching);
    }
    const bool answering = driver_->anyone_answering();
    if (state_ == BusState::searching || !answering) {
        // The calls that go out all night are no search until somebody answers them.
        const Progress progress = driver_->progress();
        enter(!progress.swept && (progress.lead || state_ == BusState::searching) ? BusState::searching
                                                                                  : BusState::polling);
    }
    if (answering) {
        next_doubt_ = line_.now() + later_doubt;
    }
    if (line_.now() >= commands_.due()) {
        co_await commands_.run_next(driver_.get(), &line_);
    } else if (settings_.protocol == nullptr && line_.now() >= next_doubt_ && !driver_->progress().lead) {
        next_doubt_ = line_.now() + later_doubt;
        co_await try_protocols(protocol_, fruitless_rounds_++);
        if (!channel_.hushed()) {
            tune_to(*protocol_);
        }
    } else if (line_.now() >= driver_->next_due()) {
        co_await driver_->step();
    } else {
        co_await channel_.listen(std::min(driver_->next_due(), commands_.due()));
    }
}

Task<> Master::overhear() {
    // The other master may hand out other addresses, so whoever is polled afterwards must say again who it is.
    driver_.reset();
    const bool listen_only = settings_.channel.listen_only;
    if (!listen_only) {
        enter(BusState::yielding);
        observer_.notice(diagnosis().text);
    }
    const auto speeds = one_of_each_speed();
    auto garbage_before = traffic_.garbage;
    Instant next_speed = mapping::never;
    for (std::size_t tried = 1; channel_.hushed();) {
        commands_.end_all({Result::refused, listen_only ? "the bus is listen-only" : diagnosis().text});
        pass_on_overheard();
        // Traffic moves us on to the next speed. A fixed rota could be at the wrong one whenever the logger polls.
        if (protocol_ != nullptr || !listen_only) {
            next_speed = mapping::never;
        } else if (line_.now() >= next_speed) {
            fruitless_rounds_ = static_cast<int>(tried / speeds.size());
            tune_to(*speeds.at(tried++ % speeds.size()));
            garbage_before = traffic_.garbage;
            next_speed = mapping::never;
        } else if (traffic_.garbage > garbage_before) {
            next_speed = std::min(next_speed, line_.now() + other_speed_listen);
        }
        co_await channel_.listen(std::min(next_speed, line_.now() + 1s));
    }
    interpreter_.reset();
    next_doubt_ = line_.now() + first_doubt;
    observer_.notice(fmt::format("the {} has been quiet for {} s; polling again",
                                 traffic_.rival.codec() == nullptr ? "Modbus RTU master" : "other master",
                                 mapping::whole_seconds(traffic_.rival.patience())));
}

void Master::pass_on_overheard() {
    for (const auto& [codec, frame, size, began, after_noise] : channel_.take_overheard()) {
        const Protocol* spoken =
            protocol_with(codec, protocol_ != nullptr ? protocol_ : remembered(settings_.driver.known));
        if (settings_.protocol != nullptr && settings_.protocol != spoken) {
            witness_.obstacle(fmt::format("{} frames are heard, but the protocol is set to {}", spoken->name,
                                          settings_.protocol->name));
            continue;
        }
        adopt(settings_.protocol != nullptr ? *spoken : *speaker_of(frame, spoken, all_protocols()));
        if (!interpreter_) {
            interpreter_ = protocol_->make_interpreter(witness_, settings_.driver);
        }
        if (after_noise) {
            interpreter_->interrupt();
        }
        if (!interpreter_->see(frame).understood) {
            channel_.reject(Rejection::malformed);
        }
    }
}

bool Master::too_early_to_say() const {
    const Counts counts = witness_.since_last_value();
    // The first frames after a silence have yet to lead anywhere.
    if (counts.frames_heard > 0 && counts.frames_heard <= first_frames && line_.now() - traffic_.last_frame < 5s) {
        return true;
    }
    switch (state_) {
    case BusState::listening:
        return !settings_.channel.listen_only || (protocol_ == nullptr && counts.garbage > 0 && fruitless_rounds_ == 0);
    case BusState::detecting:
        if (counts.unprompted_bytes > more_than_late_replies) {
            return fruitless_rounds_ == 0;
        }
        return fruitless_rounds_ < (counts.bytes_heard > 0 ? rounds_to_say_of_bytes : rounds_to_say);
    default:
        return progress().lead || (state_ == BusState::searching && line_.now() - search_began_ < longest_vain_search);
    }
}

Diagnosis Master::diagnosis() const {
    const bool modbus = traffic_.rival.present(line_.now()) && traffic_.rival.codec() == nullptr;
    if (modbus || (channel_.hushed() && !settings_.channel.listen_only)) {
        return diagnose_other_master(protocol_with(traffic_.rival.codec(), protocol_), settings_.protocol);
    }
    const bool long_silent = state_ == BusState::detecting && fruitless_rounds_ > 0 && traffic_.bytes_heard == 0 &&
                             line_.now() - began_ >= longest_silent_detection;
    Evidence evidence{.counts = witness_.since_last_value(),
                      .longest_delay = traffic_.link.longest_delay(),
                      .obstacle = witness_.last_obstacle(),
                      .searching = too_early_to_say() && !long_silent,
                      .listen_only = settings_.channel.listen_only,
                      .fixed_baud = !line_.sets_format(),
                      .open_for = line_.now() - began_};
    // The frames of last evening say nothing of what is heard now.
    if (line_.now() - traffic_.last_frame > slowest_logger) {
        evidence.counts.frames_heard = 0;
    }
    for (const Protocol& protocol : all_protocols()) {
        evidence.protocols.push_back(&protocol);
    }
    if (protocol_ != nullptr) {
        evidence.protocols = {protocol_};
    }
    return diagnose(evidence);
}

} // namespace protocols
