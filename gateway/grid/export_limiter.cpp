#include "gateway/grid/export_limiter.hpp"

#include "gateway/grid/steerable.hpp"

#include <limits>

namespace gateway {
namespace {

using namespace std::chrono_literals;
using mapping::Decimal;
using mapping::Link;
using mapping::Result;

constexpr Duration output_life = 15s;
/// The buses need this long to bring a first reading, so until then the lack of one is no news.
constexpr Duration starting_time = 15s;

std::optional<mapping::Watts> fresh_output(const mapping::Member& member, Instant now) {
    const auto output = member.output();
    const Instant time = member.device().find("ac_power")->time;
    return output && now - time <= output_life ? std::optional{mapping::Watts{output->to_double(), time}}
                                               : std::nullopt;
}

double most_from(const mapping::Member& member, Instant now) {
    if (const auto output = member.output(); output && !member.lags(now)) {
        return output->to_double();
    }
    const auto rated = member.device().number("rated_power");
    return rated ? rated->to_double() : std::numeric_limits<double>::infinity();
}

} // namespace

ExportLimiter::ExportLimiter(const Config& config, mapping::Image& image, Throttles& throttles, Clock clock,
                             std::optional<Decimal> lowered, std::function<void(std::optional<Decimal>)> save)
    : config_(config), image_(image), throttles_(throttles), clock_(std::move(clock)), save_(std::move(save)),
      highest_(config.steering.export_limit.value_or(Decimal{})),
      limit_(config.steering.adjustable ? std::min(lowered.value_or(highest_), highest_) : highest_),
      started_(clock_().steady) {
    show_limit();
    log::info("export limit: {} W", limit_.str());
}

void ExportLimiter::show_limit() {
    image_.set_export_limit(limit_, config_.steering.adjustable ? std::optional{highest_} : std::nullopt,
                            clock_().steady);
}

mapping::Outcome ExportLimiter::adjust(std::string_view payload) {
    if (!config_.steering.adjustable) {
        return {Result::refused, "the configuration does not have \"adjustable: true\" under grid"};
    }
    const protocols::CommandSpec spec{
        "export_limit", protocols::Access::owner, 0, 0, {protocols::Argument::Type::number, "W", 0, {}, highest_}};
    const auto command = make_command(spec, payload);
    if (!command) {
        return {Result::refused, command.error()};
    }
    if (std::exchange(limit_, std::get<Decimal>(command->value)) == std::get<Decimal>(command->value)) {
        return {Result::unchanged};
    }
    save_(limit_ < highest_ ? std::optional{limit_} : std::nullopt);
    // They were worked out for the old limit.
    regulation_.allowances.clear();
    show_limit();
    return {Result::applied};
}

void ExportLimiter::review_inverters() {
    left_out_.clear();
    for (const auto& [serial, member] : image_.members()) {
        if (member.device().kind() != mapping::DeviceKind::inverter) {
            continue;
        }
        std::string why = left_out_[serial] = why_not_steered(config_, member.record());
        mapping::Throttle* throttle = throttles_.find(serial);
        if (throttle != nullptr && !why.empty()) {
            throttle->steer(std::nullopt);
        }
        if (why.empty() && throttle != nullptr && member.device().link() == Link::online) {
            why = throttle->obstacle();
        }
        std::string news = fmt::format("not held through {}: {}", serial, why);
        if (why.empty() && throttle != nullptr && regulation_.inverters.contains(serial)) {
            news = fmt::format("held through {}", serial);
            if (throttle->own() < Decimal{100}) {
                news += fmt::format(", up to the limit of {} % that was found there; \"pvgate set\" raises that",
                                    throttle->own().str());
            }
        } else if (why.empty()) {
            continue;
        }
        if (std::exchange(told_[serial], news) != news) {
            log::write(why.empty() || !member.settings().control ? log::Level::info : log::Level::warning,
                       "export limit: " + news);
        }
    }
}

mapping::Site ExportLimiter::site(Instant now) const {
    const auto grid = image_.grid(now);
    mapping::Site site{.now = now, .export_limit = limit_.to_double(), .grid = {}, .inverters = {}};
    if (grid) {
        site.grid = {grid->power.to_double(), grid->time};
    }
    for (const auto& [serial, member] : image_.members()) {
        const mapping::Throttle* throttle = throttles_.find(serial);
        const auto entry = left_out_.find(serial);
        const auto rated = member.device().number("rated_power");
        if (entry != left_out_.end() && entry->second.empty() && throttle != nullptr && throttle->is_ready() && rated &&
            member.device().link() == Link::online) {
            site.inverters.push_back({serial, rated->to_double(), throttle->step().to_double(),
                                      throttle->most().to_double(), throttle->in_force().to_double(), throttle->since(),
                                      fresh_output(member, now)});
        } else if (member.yield() != nullptr) {
            site.others += most_from(member, now);
        }
    }
    return site;
}

void ExportLimiter::step() {
    const Instant now = clock_().steady;
    if (now >= next_review_) {
        next_review_ = now + 1s;
        review_inverters();
    }
    const mapping::Site situation = site(now);
    regulation_ = regulate(std::move(regulation_), situation);
    for (const auto& [serial, why] : left_out_) {
        mapping::Throttle* throttle = throttles_.find(serial);
        if (throttle != nullptr && why.empty()) {
            // One that is out of reach has no share, and must not take its return for leave to give all.
            const auto track = regulation_.inverters.find(serial);
            const double percent = track == regulation_.inverters.end() ? 0 : track->second.percent();
            throttle->steer(Decimal::from_double(percent, 2));
            throttles_.advance(serial);
        }
    }
    tell_state(situation);
}

void ExportLimiter::tell_state(const mapping::Site& site) {
    constexpr std::string_view held = "; the inverters are held to what is safe at any load";
    std::string problem{regulation_.meter.trouble()};
    for (const auto& [serial, track] : regulation_.inverters) {
        if (track.deaf() && problem.empty()) {
            problem = fmt::format("{} takes its limit, but does not follow it", serial);
        }
    }
    if (!site.grid) {
        problem = site.now - started_ < starting_time ? "" : fmt::format("there is no fresh grid power{}", held);
    } else if (problem.empty() && site.now - started_ >= starting_time &&
               std::ranges::none_of(left_out_, [](const auto& entry) { return entry.second.empty(); })) {
        problem = "no inverter is known that it can be held through";
    }
    problem.empty() ? trouble_.clear("in order again") : trouble_.raise(problem);
}

ExportStatus ExportLimiter::status() const {
    ExportStatus status{limit_, regulation_.by_meter, trouble_.cause(), {}};
    for (const auto& [serial, why] : left_out_) {
        const mapping::Throttle* throttle = throttles_.find(serial);
        const mapping::Device* device = image_.device(serial);
        if (const auto track = regulation_.inverters.find(serial); track != regulation_.inverters.end()) {
            status.inverters.push_back({serial, Decimal::from_double(track->second.percent(), 2), "",
                                        throttle != nullptr ? throttle->most() : Decimal{100}});
        } else if (!why.empty()) {
            status.inverters.push_back({serial, {}, why});
        } else if (device != nullptr && device->link() != Link::online) {
            status.inverters.push_back({serial, {}, fmt::format("it is {}", name_of(device->link()))});
        } else {
            const std::string obstacle = throttle != nullptr ? throttle->obstacle() : "";
            status.inverters.push_back({serial, {}, obstacle.empty() ? "its limit has not been read yet" : obstacle});
        }
    }
    return status;
}

} // namespace gateway
