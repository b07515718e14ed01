// Decides which address to ping next. It does no I/O.
#pragma once

#include "protocols/comlynx/messages.hpp"

namespace protocols::comlynx {

/// Broadcasts come first, down to the subnets, since a clean reply names an inverter at once. Then come the addresses
/// of subnets that answered with garble, and last those of subnets whose clean reply may be hiding somebody.
class Scan {
public:
    explicit Scan(Instant first_sweep) : next_sweep_(first_sweep) {}

    [[nodiscard]] Instant due() const { return sweeping() ? mapping::long_ago : next_sweep_; }
    /// The address to ping; `heard` must follow.
    Address next();
    /// The addresses at which there seems to be an inverter.
    std::vector<Address> heard(Address pinged, const Answer& answer, Instant now);
    /// Nobody is being read, so the next sweep comes as soon as on an empty bus, whatever this one has heard.
    void hurry(Instant now);

    /// The first sweep has inverters yet to find that have shown themselves.
    [[nodiscard]] bool urgent() const {
        return !swept_ && (!started_ || suspect_ || !broadcasts_.empty() || !crowded_.empty());
    }
    [[nodiscard]] bool swept() const { return swept_; }
    [[nodiscard]] double fraction() const;

private:
    [[nodiscard]] bool sweeping() const { return suspect_ || waiting() > 0; }
    [[nodiscard]] std::size_t waiting() const { return broadcasts_.size() + crowded_.size() + quiet_.size(); }
    void descend(Address pinged, bool crowded);

    Instant next_sweep_;
    std::deque<Address> broadcasts_;
    std::deque<Address> crowded_;
    std::deque<Address> quiet_;
    std::optional<Address> suspect_; ///< answered with garble, which has yet to be told from noise
    std::size_t pings_ = 0;
    bool anyone_ = false;
    bool started_ = false;
    bool swept_ = false;
};

} // namespace protocols::comlynx
