// The image on MQTT, and commands from there.
#pragma once

#include "gateway/mqtt/client.hpp"
#include "gateway/mqtt/outbox.hpp"
#include "gateway/mqtt/replay.hpp"

namespace gateway {

class Mirror {
public:
    using OnCommand = std::function<void(const std::string& serial, std::string_view point, const Message&)>;

    Mirror(Loop& loop, const MqttConfig& config, const mapping::Image& image, Archive& archive, const Stored& stored,
           OnCommand on_command);

    void changed(const mapping::Device& device, mapping::Changes changes);
    void report(const std::string& serial, const mapping::Report& report);
    void samples_stored();
    void forget(const std::string& serial, std::span<const std::string> stale_topics);
    /// To be called about once a second.
    void tick();
    [[nodiscard]] const MqttClient& client() const { return client_; }

private:
    void take_over(const Stored& stored);
    /// Takes the plant's `grid_power` and `load_power` off the broker once it has no grid meter any more.
    void review_balance();
    void received(const Message& message);
    std::optional<Message> next();

    mapping::Topics topics_;
    const mapping::Image& image_;
    Archive& archive_;
    OnCommand on_command_;
    Outbox outbox_;
    std::optional<HistoryReplay> replay_;
    bool may_have_balance_;
    bool replay_first_ = false;
    Instant next_stray_warning_ = mapping::long_ago;
    MqttClient client_;
};

} // namespace gateway
