// Makes sure that of several gateways with one name on one broker, only one publishes.
#pragma once

#include "gateway/mqtt/message.hpp"
#include "gateway/system/loop.hpp"
#include "mapping/documents/topics.hpp"

namespace gateway {

/// The gateway that publishes keeps a retained claim with an id that is new at each start. One that finds another's
/// claim asks whether its holder is alive, since a crash leaves the claim behind. If so it waits as a guest: with a
/// client id of its own and no will, so that it disturbs nobody. Where claims do not get through, everyone publishes.
class Claim {
public:
    struct Events {
        std::function<void(Message)> send;
        /// The name is ours, and everything is to be sent. Comes again if another may have overwritten that.
        std::function<void()> won;
        /// To leave and connect again, since `is_guest` has changed.
        std::function<void()> reconnect;
    };

    Claim(Loop& loop, const mapping::Topics& topics, Events events);

    /// The topic has been subscribed to. `retains` says whether the broker keeps retained messages.
    void connected(bool retains);
    /// A stored claim would have come by now.
    void looked();
    void heard(const Message& message);
    void disconnected(bool refused);

    [[nodiscard]] const std::string& id() const { return id_; }
    [[nodiscard]] const std::string& topic() const { return topic_; }
    [[nodiscard]] bool is_held() const { return stage_ == Stage::holding; }
    [[nodiscard]] bool is_guest() const { return guest_; }
    /// Empty unless another gateway with this name is known to be running.
    [[nodiscard]] std::string conflict() const;

private:
    enum class Stage : std::uint8_t { away, looking, asking, holding, waiting };

    void heard_claim(const std::string& id, bool stored);
    void announce();
    void ask();
    void challenge();
    void hold();
    void wait();
    void become(bool guest);

    std::string id_;
    std::string topic_;
    std::string name_;
    Events events_;
    Stage stage_ = Stage::away;
    bool guest_ = false;
    bool retains_ = true;
    bool was_held_ = false;
    bool vacant_ = false; ///< nobody has answered the guest, so a stored claim is a dead gateway's
    Instant rival_heard_ = mapping::long_ago;
    Timer timer_;
};

} // namespace gateway
