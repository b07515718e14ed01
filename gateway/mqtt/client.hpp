// Keeps a connection to the broker, and sends only what the broker takes, no faster than it answers.
#pragma once

#include "gateway/mqtt/backoff.hpp"
#include "gateway/mqtt/claim.hpp"
#include "gateway/mqtt/connection.hpp"
#include "gateway/system/log.hpp"

#include <set>

namespace gateway {

class MqttClient {
public:
    struct Events {
        /// Everything is to be sent afresh.
        std::function<void()> connected;
        std::function<void(const Message&)> received;
        /// Asked whenever there is room, so that nothing old ever waits in a queue.
        std::function<std::optional<Message>()> next;
    };

    /// Those of the `filters` that have wildcards are left out where the broker takes none.
    MqttClient(Loop& loop, MqttConfig config, std::vector<std::string> filters, Events events);
    MqttClient(const MqttClient&) = delete;
    ~MqttClient();

    /// Sends what `next` has.
    void pump();
    /// For the rest of this connection. Asking again does nothing.
    void subscribe(const std::string& filter);
    /// Whether it is publishing.
    [[nodiscard]] bool connected() const { return claim_.is_held(); }
    [[nodiscard]] const Terms& terms() const { return terms_; }
    /// Why it is not connected, or else what does not get through.
    [[nodiscard]] std::string failure() const;
    [[nodiscard]] std::uint64_t published() const { return published_; }

private:
    [[nodiscard]] Message offline() const { return {config_.topics.status(), "offline", true, 1}; }
    void dial();
    void come_up(const Terms& terms);
    void go_live();
    void go_down(const BrokerConnection::Ending& ending);
    void received(const Message& message);
    void send(Message message);
    void leave_out(const Message& message);
    /// Logs one `text` for each `kind` in the gateway's life.
    void mention(const std::string& kind, const std::string& text);
    /// The same, and shows it in `failure` until the connection ends.
    void complain(const std::string& kind, const std::string& text);

    MqttConfig config_;
    std::vector<std::string> filters_;
    Events events_;
    Terms terms_;
    std::set<std::string> subscribed_;
    std::size_t subscribing_ = 0;
    std::set<std::string> withdrawn_; ///< topics whose retained value was cleared, since the new one is too large
    bool live_ = false;
    bool pumping_ = false;
    std::uint64_t published_ = 0;
    Instant since_; ///< of the attempt, and then of the connection
    int cuts_ = 0;  ///< connections in a row that ended early
    Backoff backoff_;
    std::set<std::string> mentioned_;
    std::map<std::string, std::string> complaints_;
    log::Trouble trouble_;
    Timer timer_;
    Claim claim_;
    BrokerConnection connection_;
};

} // namespace gateway
