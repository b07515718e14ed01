// The image on MQTT, and commands from there.
#pragma once

#include "gateway/mqtt/client.hpp"
#include "gateway/mqtt/outbox.hpp"
#include "gateway/mqtt/replay.hpp"

namespace gateway {

class Mirror {
public:
    struct Inlets {
        /// The serial number is empty for the plant.
        std::function<void(const std::string& serial, std::string_view point, const Message&)> command;
        std::function<void(const Message&)> grid;
    };

    Mirror(Loop& loop, const MqttConfig& config, const mapping::Image& image, Archive& archive, const Stored& stored,
           Inlets inlets);

    void changed(const mapping::Device& device, mapping::Changes changes);
    void report(const std::string& serial, const mapping::Report& report);
    void tell(const mapping::Event& event);
    void samples_stored();
    void forget(const std::string& serial, std::span<const std::string> stale_topics);
    /// To be called about once a second.
    void tick();
    [[nodiscard]] const MqttClient& client() const { return client_; }

private:
    void take_over(const Stored& stored);
    /// Takes the plant's points about the grid off the broker once it has them no more.
    void review_balance();
    void review_twins();
    void received(const Message& message);
    std::optional<Message> next();

    mapping::Topics topics_;
    const mapping::Image& image_;
    Archive& archive_;
    std::string grid_topic_;
    Inlets inlets_;
    Outbox outbox_;
    std::optional<HistoryReplay> replay_;
    std::set<mapping::Point> grid_points_; ///< that may be on the broker
    bool lone_plant_;                      ///< Home Assistant has never been told of more than one inverter
    bool replay_first_ = false;
    Instant next_stray_warning_ = mapping::long_ago;
    MqttClient client_;
};

} // namespace gateway
