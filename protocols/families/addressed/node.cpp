#include "protocols/families/addressed/node.hpp"

#include <fmt/format.h>

namespace protocols::addressed {
namespace {

using namespace std::chrono_literals;

constexpr int misses_to_silence = 3;
constexpr int greetings_after_a_sign = 3;
constexpr Duration hopeful_greeting_period = 1s;
constexpr Duration greeting_period = 5s;
/// A device that is back within this time was only cut off, and its round goes on where it was.
constexpr Duration short_absence = 1min;

} // namespace

Instant Node::due(Tier tier) const {
    // After a miss the whole device may have gone, and the power will tell. Until then nothing else is worth a wait.
    if (!answering_ || (tier != Tier::vital && (misses_ > 0 || !has_read(Tier::vital)))) {
        return mapping::never;
    }
    return std::max(misses_ > 0 ? mapping::long_ago : rota_.due(tier), ready());
}

void Node::sighted() {
    if (!answering_ && serial().empty()) {
        hope_ = greetings_after_a_sign;
    }
}

Task<> Node::greet(std::function<bool(const std::string&)> taken) {
    // One that has fallen silent has had its tries, and a whole bus must be able to fall asleep quickly.
    const auto name = co_await identify(hope_ > 0 && serial().empty());
    if (in_mid_greeting()) {
        hope_ = std::max(hope_, 1);
        co_return;
    }
    hope_ = std::max(hope_ - 1, 0);
    greeting_due_ = channel().now() + (hope_ > 0 ? hopeful_greeting_period : greeting_period);
    if (!name) {
        co_return;
    }
    if (name->empty()) {
        observer().obstacle(subject() + " gives a blank serial number, and is ignored");
    } else if (taken(*name)) {
        observer().notice(
            fmt::format("two inverters give the serial number {}; the one at {} is ignored", *name, address_text_));
    } else if (*name == serial() && !replaced() && channel().now() - fell_silent_ < short_absence) {
        answering_ = true;
    } else {
        const auto introduction = co_await introduce(*name);
        if (introduction) {
            identity_ = introduction->identity;
            rota_ = Rota{introduction->tiers, introduction->interval, introduction->vital_interval};
            answering_ = true;
            reporter_.report(identity_, introduction->readings);
        }
    }
}

/// What the passes have read so far is passed on now, while it is fresh. What they missed was missed with everything.
void Node::fall_silent() {
    answering_ = false;
    misses_ = 0;
    hope_ = greetings_after_a_sign;
    fell_silent_ = channel().now();
    greeting_due_ = fell_silent_ + hopeful_greeting_period;
    rota_.interrupt();
    for (Readings& readings : readings_) {
        std::erase_if(readings, [](const mapping::Reading& reading) { return !is_known(reading.value); });
        reporter_.report(identity_, std::exchange(readings, {}));
    }
}

Task<> Node::poll(Tier tier) {
    Readings& readings = readings_.at(static_cast<std::size_t>(tier));
    rota_.begin(tier, channel().now());
    if (const auto item = rota_.next(tier, channel().now())) {
        const Answer answer = co_await ask(*item);
        if (answer.withheld) {
            co_return;
        }
        reporter_.count(answer);
        misses_ = answer.frames.empty() ? misses_ + 1 : 0;
        take(tier, *item, answer, readings);
    }
    if (misses_ >= misses_to_silence || replaced()) {
        fall_silent();
    } else if (!rota_.next(tier, channel().now()) || cuts_short(tier, readings)) {
        rota_.finish(tier, channel().now());
        reporter_.report(identity_, std::exchange(readings, {}));
    }
}

Task<std::optional<CommandResult>> Node::carry_out(const Command* /*command*/) {
    const CommandResult result{{mapping::Result::refused, "this protocol has no commands"}};
    co_return result;
}

void Node::take(Tier tier, std::size_t item, const Answer& answer, Readings& readings) {
    const Frame* reply = answer.frames.empty() ? nullptr : &answer.frames.front();
    const Verdict verdict = reply != nullptr ? read(item, *reply, readings) : Verdict::failed;
    if (verdict == Verdict::failed && rota_.try_again(tier, item)) {
        return;
    }
    rota_.move_past(tier, item);
    // Silence may be the link's, so the value before stands for one more pass.
    const bool excused = reply == nullptr && rota_.item(item).failures == 0 && rota_.item(item).has_answered;
    if (verdict == Verdict::failed && !excused) {
        read_nothing(item, readings);
    }
    settle(item, verdict, reply, readings);
}

void Node::settle(std::size_t item, Verdict verdict, const Frame* /*reply*/, Readings& /*readings*/) {
    if (verdict == Verdict::value) {
        rota_.succeeded(item);
    } else {
        rota_.failed(item, verdict == Verdict::lacking, channel().now());
    }
}

} // namespace protocols::addressed
