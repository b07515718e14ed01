#include "protocols/comlynx/node.hpp"

#include "protocols/comlynx/status.hpp"

#include <fmt/format.h>

namespace protocols::comlynx {
namespace {

using namespace std::chrono_literals;

constexpr int misses_to_silence = 3;
constexpr Duration greeting_period = 5s;
/// How long a parameter is left out: one that has worked before, one that never got a reply, and one that the unit
/// lacks.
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

std::optional<Decimal> number_in(const std::optional<Frame>& reply) {
    const auto parameter = reply ? parameter_in(*reply) : std::nullopt;
    return parameter ? parameter->number() : std::nullopt;
}

} // namespace

Instant Node::due(Tier tier) const {
    // While the power goes unanswered, nothing else is worth a time-out.
    if (!answering_ || (tier != Tier::vital && (misses_ > 0 || !has_read(Tier::vital)))) {
        return mapping::never;
    }
    return pass_of(tier).next > 0 ? mapping::long_ago : pass_of(tier).due;
}

Task<std::optional<Frame>> Node::insist(Frame request, int tries) {
    for (; tries > 0; --tries) {
        const Answer answer = co_await channel_.ask(request, reply_time, false);
        if (!answer.frames.empty() && (answer.frames.front().function & transmission_error) == 0) {
            co_return answer.frames.front();
        }
    }
    co_return std::nullopt;
}

Task<std::optional<Model>> Node::detect_model() {
    Frame request = parameter_request(address_, mode_of(communication_board));
    const auto board = co_await insist(request, 2);
    if (!number_in(board)) {
        request = parameter_request(address_, mode_of(ac_module));
        const auto module = co_await insist(request, 2);
        co_return number_in(module) ? std::optional{Model::unilynx} : std::nullopt;
    }
    request = parameter_request(address_, hardware_type);
    const auto hardware = co_await insist(request, 3);
    if (const auto type = number_in(hardware)) {
        co_return *type == Decimal{dlx_hardware_type} ? Model::dlx : Model::triplelynx;
    }
    request = parameter_request(address_, product_family);
    const auto family = co_await insist(request, 3);
    co_return number_in(family) == Decimal{flx_product_family} ? Model::flx : Model::triplelynx;
}

Task<> Node::greet(std::function<bool(const std::string&)> taken) {
    const bool hopeful = failed_greetings_ == 0;
    failed_greetings_ = std::min(failed_greetings_ + 1, 100);
    greeting_due_ = channel_.now() + greeting_period;
    const Frame request = node_information_request(address_);
    const auto reply = co_await insist(request, hopeful && serial().empty() ? 3 : 1);
    const auto information = reply ? node_information_in(*reply) : std::nullopt;
    if (!information || information->serial.empty()) {
        co_return;
    }
    if (taken(information->serial)) {
        if (hopeful) {
            observer_.notice(fmt::format("two inverters give the serial number {}; the one at {} is ignored",
                                         information->serial, address_text(address_)));
        }
        co_return;
    }
    Notes notes = settings_.notes_for(information->serial);
    // Asked at each waking, so that a reply lost during one detection cannot mislabel an inverter for good.
    detected_ = co_await detect_model();
    notes.erase("detected_model");
    const auto model = model_in(notes) ? model_in(notes) : detected_;
    if (!model) {
        co_return;
    }
    reader_ = NodeReader{*model};
    identity_ = identity_of(address_, information->serial, reader_, detected_);
    answering_ = true;
    failed_greetings_ = misses_ = 0;
    passes_ = {};
    standings_.assign(reader_.parameters().size(), {});
    Readings readings = node_readings(*information);
    std::ranges::copy(reader_.model_readings(), std::back_inserter(readings));
    reporter_.report(identity_, readings);
}

std::size_t Node::next_parameter(Tier tier, std::size_t from) const {
    const auto& parameters = reader_.parameters();
    while (from < parameters.size() &&
           (parameters[from].tier != tier || standings_[from].rests_until > channel_.now())) {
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
        reporter_.count(answer);
        pass.next = take(parameters[index], standings_[index], answer, pass) ? index + 1 : index;
    }
    if (misses_ >= misses_to_silence) {
        answering_ = false;
        greeting_due_ = channel_.now() + 1s;
    } else if (next_parameter(tier, pass.next) == parameters.size()) {
        finish(tier, pass);
    } else if (tier == Tier::vital && pass.next == 1) {
        const bool has_power = mapping::number_in(pass.readings, "ac_power") > Decimal{};
        const bool changed = std::exchange(had_power_, has_power) != has_power;
        if (changed && has_power) {
            // What a unit could not give while it was shut down, it may well give now.
            for (Standing& standing : standings_) {
                standing.rests_until = mapping::long_ago;
            }
        } else if (!changed && pass.late && (pass.count + address_) % passes_per_mode != 0 && pass.count > 0) {
            finish(tier, pass);
        }
    }
}

bool Node::take(const Parameter& parameter, Standing& standing, const Answer& answer, Pass& pass) {
    const Frame* reply = answer.frames.empty() ? nullptr : &answer.frames.front();
    const auto message = reply != nullptr ? parameter_in(*reply) : std::nullopt;
    const bool off = reply != nullptr && says_module_off(*reply);
    if (const auto error = reply != nullptr && !off ? error_in(*reply) : std::nullopt;
        error && std::exchange(last_error_, *error) != *error) {
        observer_.notice(fmt::format("{} reports {}", serial(), *error));
    }
    const bool vital = parameter.tier == Tier::vital;
    if (message) {
        reader_.read(parameter, *message, pass.readings);
        if (vital) {
            misses_ = 0;
        } else if (message->failed) {
            standing.rests_until = channel_.now() + (standing.has_answered ? short_rest : lacking_rest);
        }
        standing.has_answered = standing.has_answered || !message->failed;
    } else if (vital) {
        ++misses_;
        return false;
    } else if (off) {
        rest_module(parameter.id.module, pass.readings);
    } else if (!std::exchange(pass.retrying, true)) {
        // The whole inverter may have gone; the power will tell.
        passes_.front().due = mapping::long_ago;
        return false;
    } else {
        reader_.read_nothing(parameter, pass.readings);
        standing.rests_until = channel_.now() + (standing.has_answered ? Duration{} : unanswered_rest);
    }
    pass.retrying = false;
    return true;
}

void Node::rest_module(std::uint8_t module, Readings& readings) {
    const auto& parameters = reader_.parameters();
    for (std::size_t i = 0; i < parameters.size(); ++i) {
        if (parameters[i].id.module == module && parameters[i].tier != Tier::vital) {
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
