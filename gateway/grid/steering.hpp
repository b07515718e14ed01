// All that goes by the grid's power: its MQTT source, the meters that are played, and the export limit.
#pragma once

#include "gateway/grid/export_limiter.hpp"
#include "gateway/grid/stand_in.hpp"
#include "gateway/modbus/serial_slave.hpp"
#include "gateway/mqtt/message.hpp"
#include "gateway/store/archive.hpp"

#include <list>

namespace gateway {

struct GridStatus {
    std::optional<mapping::GridReading> reading{};
    std::string source{};  ///< the topic or the meter
    std::string problem{}; ///< with the topic
    std::optional<ExportStatus> limit{};
    std::vector<StandInStatus> stand_ins{};
};

class Steering {
public:
    Steering(Loop& loop, const Config& config, mapping::Image& image, Throttles& throttles, Archive& archive,
             std::optional<mapping::Decimal> lowered_limit);

    /// The configuration has changed from `before`. What it leaves as it was goes on undisturbed.
    void reconfigure(const Config& before);
    /// A message on `grid.mqtt.topic`.
    void hear(const Message& message);
    /// A message on the plant's `set/<point>`.
    mapping::Report command(std::string_view point, const Message& message);
    /// To be called about once a second.
    void tick();
    /// Nothing where the configuration has none of this.
    [[nodiscard]] std::optional<GridStatus> status() const;

private:
    struct Line {
        Line(Loop& loop, StandInConfig settings, const mapping::Image& image);
        StandInConfig config;
        StandIn meter;
        SerialSlave slave;
        log::Trouble trouble;
    };

    void start_limiter();

    Loop& loop_;
    const Config& config_;
    mapping::Image& image_;
    Throttles& throttles_;
    Archive& archive_;
    std::optional<mapping::Decimal> lowered_limit_;
    std::list<Line> lines_;
    std::optional<ExportLimiter> limiter_;
    Instant started_ = steady_now();
    std::string last_junk_; ///< why the last message was no reading
    log::Trouble topic_trouble_{"grid.mqtt"};
    Timer timer_;
};

} // namespace gateway
