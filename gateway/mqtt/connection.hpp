// Gets one connection to the broker, at whichever address and on whichever terms it is to be had, and carries it.
#pragma once

#include "gateway/mqtt/session.hpp"
#include "gateway/system/worker.hpp"

#include <deque>

namespace gateway {

/// Lives on the loop. Name lookups and Paho run on its worker.
class BrokerConnection {
public:
    struct Ending {
        enum class Kind : std::uint8_t {
            unreachable, ///< no port is open
            refused,     ///< no MQTT connection came about
            stalled,
            lost,
        };
        Kind kind;
        std::string cause;
        Reason reason = reason::none;
    };
    struct Events {
        std::function<void(const Terms&)> up;
        std::function<void(const Ending&)> down;
        std::function<void(const Message&)> received;
    };
    /// Never called if the connection is seen to end first.
    using OnAnswer = std::function<void(bool taken, Reason)>;

    BrokerConnection(Loop& loop, MqttConfig config, Events events);
    BrokerConnection(const BrokerConnection&) = delete;
    ~BrokerConnection() { close(); }

    /// `up` or `down` follows.
    void open(const std::string& client_id, const std::optional<Message>& will);
    /// Leaves so that the will is dropped. No event follows.
    void close(std::vector<Message> last_words = {});

    void subscribe(const std::string& filter, bool as_published, OnAnswer on_answer);
    void publish(Message message, OnAnswer on_answer);
    [[nodiscard]] bool is_up() const { return up_; }
    [[nodiscard]] std::size_t unanswered() const { return unanswered_.size(); }

private:
    /// A function for another thread that calls `handler` on the loop, unless the attempt has ended by then.
    template <class... Args, class Handler> std::function<void(Args...)> relay(Handler handler);
    void next_address();
    void connect();
    void accepted(Terms terms);
    void ended(Reason reason);
    /// Changes the offer to one that may pass where this one has failed. False if there is none.
    bool concede(Reason reason);
    void answered(std::uintptr_t id, bool taken, Reason reason);
    void watch();
    void drop();

    MqttConfig config_;
    Events events_;
    Offer wish_;
    Offer offer_;
    std::deque<std::string> addresses_; ///< still to be tried
    std::optional<Ending> failure_;     ///< the most telling so far
    std::shared_ptr<Session> session_;
    std::uint64_t generation_ = 0;
    Instant began_;
    bool up_ = false;
    std::uintptr_t last_id_ = 0;
    std::map<std::uintptr_t, OnAnswer> unanswered_;
    std::uint64_t answers_ = 0;
    Timer timer_;
    Mailbox mailbox_;
    Worker worker_{std::chrono::seconds{3}};
};

} // namespace gateway
