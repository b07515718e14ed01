#include "gateway/grid/steering.hpp"

#include "gateway/grid/payload.hpp"
#include "mapping/core/text.hpp"

namespace gateway {
namespace {

/// For the broker and the buses to bring a first reading.
constexpr Duration first_reading_due = std::chrono::seconds{15};

} // namespace

Steering::Line::Line(Loop& loop, const StandInConfig& config, const mapping::Image& image)
    : meter(config, image, clock_now),
      slave(loop, "playing the meter on " + config.port.name, config.port, config.format, meter),
      trouble("playing the meter on " + config.port.name) {}

Steering::Steering(Loop& loop, const Config& config, mapping::Image& image, Throttles& throttles, Archive& archive,
                   std::optional<mapping::Decimal> lowered_limit)
    : config_(config), image_(image), timer_(loop) {
    for (const StandInConfig& line : config.steering.stand_ins) {
        lines_.emplace_back(loop, line, image);
    }
    if (config.steering.export_limit) {
        ExportLimiter& limiter =
            limiter_.emplace(config, image, throttles, clock_now, lowered_limit, [&archive](auto watts) {
                archive.write([watts](Store& store) { store.edit(edits::export_limit(watts)); });
            });
        timer_.every(ExportLimiter::period, [&limiter] { limiter.step(); });
    }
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
