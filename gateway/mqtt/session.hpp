// One connection to the broker, through Paho. Every call may wait for Paho's global lock, so none belongs on the loop.
#pragma once

#include "gateway/config/config.hpp"
#include "gateway/mqtt/terms.hpp"

namespace gateway {

/// What goes into CONNECT, and where that goes.
struct Offer {
    std::string address{};
    std::string client_id{};
    std::optional<Message> will{};
    /// MQTT 5 shows whether a command was published as retained; 3.1.1 shows that only of one that was waiting.
    bool version5 = true;
    std::chrono::seconds keep_alive{10};
};

class Session {
public:
    /// These run on Paho's threads, under its lock, and must only post. A reason is `none` if the broker gave none.
    struct Events {
        std::function<void(Terms)> connected;
        /// May come more than once.
        std::function<void(Reason)> ended;
        /// For a message or a subscription. It fails with no reason when the connection ends.
        std::function<void(std::uintptr_t id, bool taken, Reason)> answered;
        std::function<void(Message)> received;
    };

    Session(MqttConfig config, Offer offer, Events events);
    ~Session();

    void connect();
    /// Without `as_published`, only a message that the broker had stored comes as retained.
    void subscribe(const std::string& filter, bool as_published, std::uintptr_t id);
    void publish(const Message& message, std::uintptr_t id);
    /// Sends `last_words`, and disconnects so that the will is dropped.
    void leave(const std::vector<Message>& last_words);

private:
    class Paho;
    std::unique_ptr<Paho> paho_;
};

} // namespace gateway
