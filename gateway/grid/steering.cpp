#include "gateway/grid/steering.hpp"

#include "gateway/grid/payload.hpp"
#include "mapping/core/text.hpp"

namespace gateway {
namespace {

/// For the broker and the buses to bring a first reading.
constexpr Duration first_reading_due = std::chrono::seconds{15};

} // namespace

Steering::Line::Line(Loop& loop, StandInConfig settings, const mapping::Image& image)
    : config(std::move(settings)), meter(config, image, clock_now),
      slave(loop, "playing the meter on " + config.port.name, config.port, config.format, meter),
      trouble("playing the meter on " + config.port.name) {}

Steering::Steering(Loop& loop, const Config& config, mapping::Image& image, Throttles& throttles, Archive& archive,
                   std::optional<mapping::Decimal> lowered_limit)
    : loop_(loop), config_(config), image_(image), throttles_(throttles), archive_(archive),
      lowered_limit_(lowered_limit), timer_(loop) {
    reconfigure({});
}

void Steering::reconfigure(const Config& before) {
    const SteeringConfig& wanted = config_.steering;
    lines_.remove_if([&](const Line& line) { return std::ranges::count(wanted.stand_ins, line.config) == 0; });
    for (const StandInConfig& line : wanted.stand_ins) {
        if (std::ranges::count(lines_, line, &Line::config) == 0) {
            lines_.emplace_back(loop_, line, image_);
        }
    }
    // What has been learnt of one meter does not hold for another.
    const bool new_source = config_.grid != before.grid || wanted.topic != before.steering.topic;
    if (new_source) {
        started_ = steady_now();
    }
    if (new_source || wanted.export_limit != before.steering.export_limit ||
        wanted.adjustable != before.steering.adjustable) {
        start_limiter();
    }
}

void Steering::start_limiter() {
    timer_.cancel();
    limiter_.reset();
    if (!config_.steering.export_limit) {
        throttles_.release();
        image_.set_export_limit({}, {}, steady_now());
        return;
    }
    ExportLimiter& limiter =
        limiter_.emplace(config_, image_, throttles_, clock_now, lowered_limit_, [this](auto watts) {
            lowered_limit_ = watts;
            archive_.write([watts](Store& store) { store.edit(edits::export_limit(watts)); });
        });
    timer_.every(ExportLimiter::period, [&limiter] { limiter.step(); });
}

void Steering::hear(const Message& message) {
    if (!config_.steering.topic) {
        return;
    }
    const auto power = grid_power_in(message.payload, *config_.steering.topic);
    if (message.retained) {
        last_junk_ = "only a retained message has come, and nobody knows how old that is";
    } else if (!power) {
        last_junk_ = power.error();
    } else {
        last_junk_.clear();
        image_.tell_grid_power(*power, clock_now());
    }
}

mapping::Report Steering::command(std::string_view point, const Message& message) {
    const auto echo = [](std::string_view text) { return mapping::printable(text.substr(0, 40)); };
    mapping::Report report{echo(point), echo(message.payload), "mqtt", {mapping::Result::refused}};
    if (message.retained) {
        report.outcome.detail = mapping::retained_refusal;
    } else if (point != "export_limit") {
        report.outcome.detail = "only export_limit can be set for the plant";
    } else if (!limiter_) {
        report.outcome.detail = "the configuration has no grid.export_limit";
    } else {
        report.outcome = limiter_->adjust(message.payload);
    }
    return report;
}

void Steering::tick() {
    const Instant now = steady_now();
    if (now - started_ < first_reading_due) {
        return;
    }
    if (config_.steering.topic && image_.grid(now)) {
        topic_trouble_.clear("readings are coming in");
    } else if (config_.steering.topic && (topic_trouble_.cause().empty() || last_junk_.empty())) {
        topic_trouble_.raise(fmt::format(
            "no fresh reading on {}: {}", config_.steering.topic->topic,
            last_junk_.empty() ? "no message comes within grid.stale_after; the source must publish that often, even "
                                 "when the power does not change"
                               : last_junk_));
    }
    for (Line& line : lines_) {
        // The slave logs its own advice.
        const std::string advice = line.meter.status({}).line.advice;
        advice.empty() ? line.trouble.clear("in order again") : line.trouble.raise(advice);
    }
}

std::optional<GridStatus> Steering::status() const {
    if (!config_.grid.steers && !config_.grid.told) {
        return std::nullopt;
    }
    GridStatus status{.reading = image_.grid(steady_now()), .source = config_.grid.meter};
    if (config_.steering.topic) {
        status.source = config_.steering.topic->topic;
        status.problem = status.reading ? "" : last_junk_.empty() ? topic_trouble_.cause() : last_junk_;
    } else if (status.reading) {
        status.source = status.reading->meter->serial();
    }
    if (limiter_) {
        status.limit = limiter_->status();
    }
    for (const Line& line : lines_) {
        status.stand_ins.push_back(line.meter.status(line.slave.status()));
    }
    return status;
}

} // namespace gateway
