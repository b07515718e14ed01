// Decides which address to ping next, and how long to wait. It does no I/O.
#pragma once

#include "protocols/drivers/comlynx/messages.hpp"

#include <set>

namespace protocols::comlynx {

/// Broadcasts come first, down to the subnets, since a clean reply names an inverter at once. Then come the addresses
/// of subnets that answered with garble, as briskly as those answered. Last, every address of every occupied subnet
/// gets the guide's full time, since a clean reply may be hiding somebody.
class Scan {
public:
    struct Ping {
        Address address;
        /// For one inverter: how long its reply needs the wire. A reply names its sender, so it need not be waited for.
        std::optional<Duration> turn{};
        bool expected = false; ///< it seems to have been answered before, so a stall is worth waiting out
    };

    explicit Scan(Instant first_sweep) : next_sweep_(first_sweep) {}

    [[nodiscard]] Instant due() const { return sweeping() ? mapping::long_ago : next_sweep_; }
    /// `heard` must follow.
    Ping next();
    /// The addresses at which there seems to be an inverter.
    std::vector<Address> heard(Address pinged, const Answer& answer, Instant now);
    /// There is an inverter at `address`, whoever learnt that.
    void saw(Address address);
    /// Garble names no sender, and after a stall it belongs to any of the pings that were held up. So those go again.
    void repeat_since(Instant since);
    /// Nobody is being read, so the next sweep comes as soon as on an empty bus, whatever this one has heard.
    void hurry(Instant now);

    /// The first sweep has inverters yet to find that have shown themselves.
    [[nodiscard]] bool urgent() const;
    /// Replies have collided, and the search for their senders goes on.
    [[nodiscard]] bool on_a_trail() const { return !swept_ && (!crowds_.empty() || second_tries_ > 0); }
    /// In the last sweep replies collided, and fewer than two senders were found.
    [[nodiscard]] bool puzzled() const { return puzzled_; }
    [[nodiscard]] bool swept() const { return swept_; }
    [[nodiscard]] double fraction() const;

private:
    /// A ping that was answered with garble, which has yet to be told from noise.
    struct Suspect {
        Address address = nobody;
        bool checked = false; ///< one ping to nobody has brought garble too, which a stall can explain
    };

    [[nodiscard]] bool sweeping() const { return suspect_ || waiting() > 0; }
    [[nodiscard]] std::size_t waiting() const { return broadcasts_.size() + brisk_.size() + patient_.size(); }
    [[nodiscard]] bool crowds_explained() const;
    void begin_sweep();
    void end_sweep(Instant now);
    void judge_suspect(bool garbled_again);
    void descend(Address pattern);
    void descend_into_crowd(Address pattern, Duration took);

    Instant next_sweep_;
    Duration period_{};
    std::deque<Ping> broadcasts_;
    std::deque<Ping> brisk_;
    std::deque<Ping> patient_;
    std::optional<Suspect> suspect_;
    std::vector<std::pair<Address, Instant>> recent_; ///< the pings whose replies may still be on their way
    std::map<Address, int> repeats_;                  ///< in this sweep
    std::set<Address> garbled_;                       ///< once, in this sweep
    std::set<Address> occupied_;                      ///< the networks and subnets of this sweep that hold somebody
    std::set<Address> crowds_;                        ///< those that hold several
    std::set<Address> seen_;                          ///< in any sweep
    std::size_t pings_ = 0;
    int second_tries_ = 0;
    bool puzzled_ = false;
    bool started_ = false;
    bool swept_ = false;
};

} // namespace protocols::comlynx
