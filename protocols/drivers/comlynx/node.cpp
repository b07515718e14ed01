#include "protocols/drivers/comlynx/node.hpp"

#include "protocols/drivers/comlynx/greeting.hpp"

#include <fmt/format.h>

namespace protocols::comlynx {
namespace {

using namespace std::chrono_literals;

constexpr int misses_to_silence = 3;
constexpr int greetings_after_a_sign = 3;
constexpr Duration hopeful_greeting_period = 1s;
constexpr Duration greeting_period = 5s;
/// An inverter that is back within this time was only cut off, and its round goes on where it was.
constexpr Duration short_absence = 1min;
/// The longest that a parameter is left out: one that has worked before, one that never got a reply, and one that the
/// unit lacks.
constexpr Duration short_rest = 1min;
constexpr Duration unanswered_rest = 15min;
constexpr Duration lacking_rest = 24h;
/// On a bus that cannot keep up, the mode is read in one pass of this many, and whenever the power starts or stops.
constexpr unsigned passes_per_mode = 4;
constexpr Duration lateness = 250ms;

Duration period_of(Tier tier, Duration interval) {
    switch (tier) {
    case Tier::detail:
        return 3 * interval;
    case Tier::identity:
        return 1h;
    case Tier::logs:
        return 15min;
    default:
        return interval;
    }
}

bool is_phase_power(Point point) { return point >= Point{"ac_power_l1"} && point <= Point{"ac_power_l3"}; }

} // namespace

Instant Node::due(Tier tier) const {
    // After a miss the whole inverter may have gone, and the power will tell. Until then nothing else is worth a wait.
    if (!answering_ || (tier != Tier::vital && (misses_ > 0 || !has_read(Tier::vital)))) {
        return mapping::never;
    }
    return pass_of(tier).next > 0 || misses_ > 0 ? mapping::long_ago : pass_of(tier).due;
}

void Node::sighted() {
    if (!answering_ && serial().empty()) {
        hope_ = greetings_after_a_sign;
    }
}

Task<> Node::greet(std::function<bool(const std::string&)> taken) {
    Greeting greeting{address_, channel_};
    // One that has fallen silent has had its tries, and a whole bus must be able to fall asleep quickly.
    const auto information = co_await greeting.identify(hope_ > 0 && serial().empty());
    hope_ = std::max(hope_ - 1, 0);
    greeting_due_ = channel_.now() + (hope_ > 0 ? hopeful_greeting_period : greeting_period);
    const std::string subject = "the inverter at " + address_text(address_);
    if (!information && !greeting.error().empty()) {
        observer_.obstacle(fmt::format("{} is asked who it is, and reports {}", subject, greeting.error()));
    }
    if (!information) {
        co_return;
    }
    if (information->serial.empty()) {
        observer_.obstacle(subject + " gives a blank serial number, and is ignored");
    } else if (taken(information->serial)) {
        observer_.notice(fmt::format("two inverters give the serial number {}; the one at {} is ignored",
                                     information->serial, address_text(address_)));
    } else if (information->serial == serial() && channel_.now() - fell_silent_ < short_absence) {
        answering_ = true;
    } else {
        // Asked at each waking, so that a reply lost during one detection cannot mislabel an inverter for good.
        const auto detected = co_await greeting.detect_model();
        Notes notes = settings_.notes_for(information->serial);
        notes.erase("detected_model");
        if (const auto model = model_in(notes) ? model_in(notes) : detected) {
            detected_ = detected;
            resume(*information, *model);
        }
    }
}

void Node::resume(const NodeInformation& information, Model model) {
    reader_ = NodeReader{model};
    identity_ = identity_of(address_, information.serial, reader_, detected_);
    answering_ = true;
    passes_ = {};
    standings_.assign(reader_.parameters().size(), {});
    Readings readings = node_readings(information);
    std::ranges::copy(reader_.model_readings(), std::back_inserter(readings));
    reporter_.report(identity_, readings);
}

/// What the passes have read so far is passed on now, while it is fresh. What they missed was missed with everything.
void Node::fall_silent() {
    answering_ = false;
    misses_ = 0;
    hope_ = greetings_after_a_sign;
    fell_silent_ = channel_.now();
    greeting_due_ = fell_silent_ + hopeful_greeting_period;
    for (Pass& pass : passes_) {
        std::erase_if(pass.readings, [](const mapping::Reading& reading) { return !is_known(reading.value); });
        reporter_.report(identity_, std::exchange(pass.readings, {}));
        pass.retrying = false;
    }
    passes_.front().next = 0;
}

/// Where the power itself is not to be had, that of the phases stands in for it.
Tier Node::tier_of(const Parameter& parameter) const {
    return lacks_power() && is_phase_power(parameter.point) ? Tier::vital : parameter.tier;
}

std::size_t Node::next_parameter(Tier tier, std::size_t from) const {
    const auto& parameters = reader_.parameters();
    // The power and the mode never rest: they show whether the inverter is there.
    while (from < parameters.size() &&
           (tier_of(parameters[from]) != tier ||
            (parameters[from].tier != Tier::vital && standings_[from].rests_until > channel_.now()))) {
        ++from;
    }
    return from;
}

Task<> Node::poll(Tier tier) {
    Pass& pass = passes_.at(static_cast<std::size_t>(tier));
    const auto& parameters = reader_.parameters();
    if (pass.next == 0) {
        pass.began = channel_.now();
        pass.late = pass.began - pass.due > lateness;
    }
    const std::size_t index = next_parameter(tier, pass.next);
    if (index < parameters.size()) {
        const Frame request = parameter_request(address_, parameters[index].id);
        const Answer answer = co_await channel_.ask(request, reply_time);
        if (answer.withheld) {
            co_return;
        }
        reporter_.count(answer);
        misses_ = answer.frames.empty() ? misses_ + 1 : 0;
        pass.next = take(parameters[index], standings_[index], answer, pass) ? index + 1 : index;
    }
    if (misses_ >= misses_to_silence) {
        fall_silent();
    } else if (next_parameter(tier, pass.next) == parameters.size()) {
        finish(tier, pass);
    } else if (tier == Tier::vital && pass.next == 1 && !lacks_power()) {
        after_power(pass);
    }
}

void Node::after_power(Pass& pass) {
    const bool has_power = mapping::number_in(pass.readings, "ac_power") > Decimal{};
    const bool changed = std::exchange(had_power_, has_power) != has_power;
    if (changed && has_power) {
        // What a unit could not give while it was shut down, it may well give now.
        for (Standing& standing : standings_) {
            standing.rests_until = mapping::long_ago;
        }
    } else if (!changed && pass.late && (pass.count + address_) % passes_per_mode != 0 && pass.count > 0) {
        finish(Tier::vital, pass);
    }
}

bool Node::take(const Parameter& parameter, Standing& standing, const Answer& answer, Pass& pass) {
    const Frame* reply = answer.frames.empty() ? nullptr : &answer.frames.front();
    const auto message = reply != nullptr ? parameter_in(*reply) : std::nullopt;
    // Only the DC modules of a UniLynx go off by themselves.
    const bool off = reply != nullptr && says_module_off(*reply) && parameter.id.module < ac_module;
    if (const auto error = reply != nullptr && !off ? error_in(*reply) : std::nullopt) {
        observer_.notice(fmt::format("{} reports {}", serial(), *error));
    }
    // An error does not name its parameter, and may be a passing one. A parameter that keeps failing gets one try.
    if (!message && standing.failures < 2 && !std::exchange(pass.retrying, true)) {
        return false;
    }
    pass.retrying = false;
    if (message) {
        reader_.read(parameter, *message, pass.readings);
    } else if (reply != nullptr || standing.failures > 0 || !standing.has_answered) {
        // Silence may be the link's, so the value before stands for one more pass.
        reader_.read_nothing(parameter, pass.readings);
    }
    if (message && !message->failed) {
        standing = {.has_answered = true};
    } else if (off) {
        rest_module(parameter.id.module, pass.readings);
    } else {
        rest(standing, message ? lacking_rest : unanswered_rest);
    }
    return true;
}

/// One failure costs one pass. Each further one leaves the parameter out for longer.
void Node::rest(Standing& standing, Duration longest) {
    constexpr std::array<Duration, 5> rests{0s, short_rest, 4min, unanswered_rest, lacking_rest};
    const Duration time = rests.at(std::min(static_cast<std::size_t>(standing.failures), rests.size() - 1));
    standing.rests_until = channel_.now() + std::min(time, standing.has_answered ? short_rest : longest);
    standing.failures = std::min(standing.failures + 1, static_cast<int>(rests.size()));
}

void Node::rest_module(std::uint8_t module, Readings& readings) {
    const auto& parameters = reader_.parameters();
    for (std::size_t i = 0; i < parameters.size(); ++i) {
        if (parameters[i].id.module == module) {
            standings_[i].rests_until = std::max(standings_[i].rests_until, channel_.now() + short_rest);
            reader_.read_nothing(parameters[i], readings);
        }
    }
}

void Node::finish(Tier tier, Pass& pass) {
    // A pass with nothing to ask takes no time, and must not come round again at once.
    pass.due = std::max(pass.began + period_of(tier, settings_.interval), channel_.now() + (pass.next == 0 ? 1s : 0s));
    pass.next = 0;
    ++pass.count;
    reporter_.report(identity_, std::exchange(pass.readings, {}));
}

} // namespace protocols::comlynx
