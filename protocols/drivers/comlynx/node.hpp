// One address on a ComLynx bus: whether somebody is there, and reading its parameters tier by tier.
#pragma once

#include "protocols/drivers/comlynx/node_reader.hpp"

#include <functional>

namespace protocols::comlynx {

inline constexpr std::size_t polled_tiers = 5;

class Node {
public:
    Node(Address address, Channel& channel, Observer& observer, const DriverSettings& settings)
        : address_(address), channel_(channel), observer_(observer), settings_(settings), reporter_(observer) {}

    [[nodiscard]] Address address() const { return address_; }
    [[nodiscard]] const std::string& serial() const { return identity_.serial; }
    [[nodiscard]] bool answering() const { return answering_; }
    /// Not being read, but it has only just been added or heard, so it is greeted soon and with patience.
    [[nodiscard]] bool awaited() const { return !answering_ && hope_ > 0; }
    [[nodiscard]] Instant greeting_due() const { return answering_ ? mapping::never : greeting_due_; }
    [[nodiscard]] Instant due(Tier tier) const;
    [[nodiscard]] bool has_read(Tier tier) const { return pass_of(tier).count > 0; }

    /// It has answered a ping.
    void sighted();
    /// Asks who is there. `taken` says whether a serial number is already answering at another address.
    Task<> greet(std::function<bool(const std::string&)> taken);
    /// Reads the tier's next parameter. The readings are passed on together when the last has been read.
    Task<> poll(Tier tier);

private:
    struct Pass {
        Instant due = mapping::long_ago;
        std::size_t next = 0; ///< in the model's table; 0 between passes
        Instant began;
        bool late = false;
        bool retrying = false;
        unsigned count = 0;
        Readings readings;
    };
    struct Standing {
        Instant rests_until = mapping::long_ago;
        int failures = 0; ///< passes in a row that brought no value
        bool has_answered = false;
    };

    [[nodiscard]] const Pass& pass_of(Tier tier) const { return passes_.at(static_cast<std::size_t>(tier)); }
    void resume(const NodeInformation& information, Model model);
    void fall_silent();
    [[nodiscard]] bool lacks_power() const { return standings_.front().failures > 0; }
    [[nodiscard]] Tier tier_of(const Parameter& parameter) const;
    [[nodiscard]] std::size_t next_parameter(Tier tier, std::size_t from) const;
    /// False if the parameter is to be asked for again.
    bool take(const Parameter& parameter, Standing& standing, const Answer& answer, Pass& pass);
    void rest(Standing& standing, Duration longest);
    void rest_module(std::uint8_t module, Readings& readings);
    void after_power(Pass& pass);
    void finish(Tier tier, Pass& pass);

    Address address_;
    Channel& channel_;
    Observer& observer_;
    const DriverSettings& settings_;
    Reporter reporter_;
    Identity identity_;
    std::optional<Model> detected_;
    NodeReader reader_{Model::triplelynx};
    bool answering_ = false;
    int hope_ = 1; ///< greetings that are left before it counts as asleep
    Instant greeting_due_ = mapping::long_ago;
    Instant fell_silent_ = mapping::long_ago;
    int misses_ = 0; ///< requests in a row that had no reply
    bool had_power_ = false;
    std::array<Pass, polled_tiers> passes_;
    std::vector<Standing> standings_;
};

} // namespace protocols::comlynx
