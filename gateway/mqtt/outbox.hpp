// What the broker has yet to be told. It keeps flags, not messages, so an outage costs no memory and sends nothing old.
#pragma once

#include "gateway/mqtt/message.hpp"
#include "gateway/system/clock.hpp"
#include "mapping/documents/discovery.hpp"
#include "mapping/image/image.hpp"

#include <deque>

namespace gateway {

class Outbox {
public:
    /// `on_cleared` hears of each stale topic that the broker has dropped.
    Outbox(const mapping::Image& image, mapping::Topics topics, mapping::Origin origin, Clock clock,
           std::function<void(const std::string&)> on_cleared);

    /// A new power reading or link goes out at once; the rest waits for one of those or for `tick`.
    void changed(const mapping::Device& device, mapping::Changes changes);
    /// To be called about once a second.
    void tick();
    /// Everything again, for a broker or a Home Assistant that has come back.
    void start_over();
    /// A message that stands alone. The oldest are dropped if the broker takes none.
    void add(Message message);
    void clear(std::span<const std::string> stale_topics);
    void forget(const std::string& serial) { entries_.erase(serial); }

    /// While the plant is one inverter, those of its entities that would only repeat the inverter's are held back.
    void hold_back_twins(bool hold);

    std::optional<Message> next();

private:
    struct Entry {
        mapping::Changes unsent;
        bool queued = false;
        bool announcing = false;
        bool announce_due = false;
        Instant power_read = mapping::long_ago;
        std::uint64_t points_sent = 0;                            ///< the device's revision
        std::vector<std::pair<std::size_t, std::size_t>> configs; ///< what is announced: hashes of topic and payload
    };

    void queue(const std::string& serial, Entry& entry);
    void render_state(const mapping::Device& device, Entry& entry);
    void render_discovery(const mapping::Device& device, Entry& entry);
    void refill(std::deque<Message>& messages, std::deque<std::string>& serials,
                void (Outbox::*render)(const mapping::Device&, Entry&));

    const mapping::Image& image_;
    mapping::Topics topics_;
    mapping::Origin origin_;
    Clock clock_;
    std::function<void(const std::string&)> on_cleared_;
    std::map<std::string, Entry> entries_;
    std::set<std::string> stale_;
    std::deque<std::string> stale_unsent_;
    std::deque<std::string> changed_;
    std::deque<std::string> unannounced_;
    std::deque<Message> singles_;
    std::deque<Message> states_;
    std::deque<Message> configs_;
    bool without_twins_ = false;
    bool say_online_ = false;
    std::ptrdiff_t first_round_ = 0; ///< devices still to be rendered before that
    std::size_t turn_ = 0;
};

} // namespace gateway
