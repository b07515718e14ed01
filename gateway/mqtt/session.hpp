// One connection to the broker, through Paho. Every call may wait for Paho's global lock, so none belongs on the loop.
#pragma once

#include "gateway/config/config.hpp"
#include "gateway/mqtt/message.hpp"

namespace gateway {

class Session {
public:
    /// These run on Paho's threads, under its lock, and must only post.
    struct Events {
        std::function<void()> connected;
        /// `refusal` is empty if the broker gave no reason.
        std::function<void(const std::string& refusal)> ended;
        std::function<void(std::uintptr_t id, bool taken)> delivered;
        std::function<void(Message)> received;
    };

    /// MQTT 5 shows whether a command was published as retained; 3.1.1 shows that only of one that was waiting.
    Session(MqttConfig config, bool version5, Events events);
    ~Session();

    void connect();
    void subscribe(const std::string& filter);
    void publish(const Message& message, int qos, std::uintptr_t id);
    /// Says `offline`, which a clean disconnect would keep the will from saying.
    void leave();

private:
    class Paho;
    std::unique_ptr<Paho> paho_;
};

} // namespace gateway
