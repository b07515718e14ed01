// Keeps a connection to the broker, and sends no faster than the broker answers.
#pragma once

#include "gateway/mqtt/session.hpp"
#include "gateway/system/log.hpp"
#include "gateway/system/worker.hpp"

namespace gateway {

class MqttClient {
public:
    struct Events {
        std::function<void()> connected;
        std::function<void(const Message&)> received;
        /// Asked whenever there is room, so that nothing old ever waits in a queue.
        std::function<std::optional<Message>()> next;
    };

    MqttClient(Loop& loop, MqttConfig config, std::vector<std::string> filters, Events events);
    MqttClient(const MqttClient&) = delete;
    ~MqttClient();

    /// Sends what `next` has.
    void pump();
    [[nodiscard]] bool connected() const { return connected_; }
    [[nodiscard]] const std::string& failure() const { return trouble_.cause(); }
    [[nodiscard]] std::uint64_t published() const { return published_; }

private:
    /// A function for another thread that calls `handler` on the loop, unless the session has ended by then.
    template <class... Args, class Handler> std::function<void(Args...)> relay(Handler handler);
    void probe();
    void connect();
    void come_up();
    void delivered(std::uintptr_t id, bool taken);
    void end(const std::string& refusal);
    void retry(const std::string& cause);
    void watch();

    MqttConfig config_;
    std::vector<std::string> filters_;
    Events events_;
    std::shared_ptr<Session> session_;
    std::uint64_t generation_ = 0;
    bool connected_ = false;
    bool version5_ = true;
    bool pumping_ = false;
    std::uintptr_t last_id_ = 0;
    std::map<std::uintptr_t, std::function<void(bool)>> in_flight_;
    std::uint64_t published_ = 0;
    std::uint64_t answered_ = 0;
    Instant began_;
    bool rejected_ = false;
    bool told_of_rejection_ = false;
    log::Trouble trouble_;
    Timer timer_;
    Mailbox mailbox_;
    Worker worker_{std::chrono::seconds{3}};
};

} // namespace gateway
