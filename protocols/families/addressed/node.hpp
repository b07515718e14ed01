// One address on a bus whose devices have their own: whether somebody is there, and reading its values tier by tier.
#pragma once

#include "protocols/bus/scheduler.hpp"
#include "protocols/contract/driver.hpp"

#include <functional>

namespace protocols::addressed {

using Address = std::uint16_t;

/// What all of a driver's parts work with.
struct Surroundings {
    Channel& channel;
    Observer& observer;
    const DriverSettings& settings;
};

enum class Verdict : std::uint8_t {
    value,
    lacking, ///< the device says that it has no such value
    failed,  ///< an error that may pass, nonsense, or a reply that needs another to bear it out
};

/// A protocol supplies the conversation. When to hold it, and what silence means, is the same for all.
class Node {
public:
    Node(Address address, std::string address_text, const Surroundings& around)
        : around_(around), address_(address), address_text_(std::move(address_text)), reporter_(around.observer) {}
    Node(const Node&) = delete;
    Node& operator=(const Node&) = delete;
    virtual ~Node() = default;

    [[nodiscard]] Address address() const { return address_; }
    [[nodiscard]] const std::string& serial() const { return identity_.serial; }
    [[nodiscard]] bool answering() const { return answering_; }
    /// Not being read, but it has only just been added or heard, so it is greeted soon and with patience.
    [[nodiscard]] bool awaited() const { return !answering_ && hope_ > 0; }
    [[nodiscard]] Instant greeting_due() const {
        return answering_ ? mapping::never : std::max(greeting_due_, ready());
    }
    [[nodiscard]] Instant due(Tier tier) const;
    [[nodiscard]] bool has_read(Tier tier) const { return rota_.pass(tier).count > 0; }

    /// It has answered the search.
    void sighted();
    /// Asks who is there. `taken` says whether a serial number is already answering at another address.
    Task<> greet(std::function<bool(const std::string&)> taken);
    /// Reads the tier's next item. The readings are passed on together when the last has been read.
    Task<> poll(Tier tier);
    /// Nothing is asked of it before then, and the bus serves the others.
    [[nodiscard]] virtual Instant ready() const { return mapping::long_ago; }
    /// Sends a command's next request. Gives the result after the last, and until then is to be called again.
    virtual Task<std::optional<CommandResult>> carry_out(const Command* command);

protected:
    struct Introduction {
        Identity identity;
        Readings readings;
        std::vector<Tier> tiers; ///< one for each item
        Duration interval;
        std::optional<Duration> vital_interval{};
    };

    /// The serial number of whoever answers. A device that is `expected` gets several tries, and has stalls waited out.
    virtual Task<std::optional<std::string>> identify(bool expected) = 0;
    /// Follows `identify`, unless the same device was only cut off for a moment.
    virtual Task<std::optional<Introduction>> introduce(std::string serial) = 0;
    virtual Task<Answer> ask(std::size_t item) = 0;
    /// Adds nothing to `readings` for a reply that has failed.
    virtual Verdict read(std::size_t item, const Frame& reply, Readings& readings) = 0;
    /// Adds that the item's live values are unknown.
    virtual void read_nothing(std::size_t item, Readings& readings) = 0;
    /// The item's turn in this pass is over. `reply` is null after silence.
    virtual void settle(std::size_t item, Verdict verdict, const Frame* reply, Readings& readings);
    /// Whether to end the tier's pass early, with what it has read so far.
    virtual bool cuts_short(Tier /*tier*/, const Readings& /*readings*/) { return false; }
    /// Whether a reply has shown that another device has the address now.
    [[nodiscard]] virtual bool replaced() const { return false; }
    /// A greeting may take several turns: `identify` has given nobody so far, and goes on as soon as it is `ready`.
    [[nodiscard]] virtual bool in_mid_greeting() const { return false; }
    /// No more greetings are hurried, whatever sign there has been.
    void give_up_hope() { hope_ = 0; }

    [[nodiscard]] Channel& channel() const { return around_.channel; }
    [[nodiscard]] Observer& observer() const { return around_.observer; }
    [[nodiscard]] const DriverSettings& settings() const { return around_.settings; }
    /// "the inverter at 12.6.177"
    [[nodiscard]] std::string subject() const { return "the inverter at " + address_text_; }
    Rota& rota() { return rota_; }
    /// Changes are announced with the next readings.
    Identity& identity() { return identity_; }
    void report(const Readings& readings) { reporter_.report(identity_, readings); }

private:
    void take(Tier tier, std::size_t item, const Answer& answer, Readings& readings);
    void fall_silent();

    Surroundings around_;
    Address address_;
    std::string address_text_;
    Reporter reporter_;
    Identity identity_;
    Rota rota_;
    std::array<Readings, polled_tiers> readings_; ///< of the passes under way
    bool answering_ = false;
    int hope_ = 1; ///< greetings that are left before it counts as asleep
    Instant greeting_due_ = mapping::long_ago;
    Instant fell_silent_ = mapping::long_ago;
    int misses_ = 0; ///< requests in a row that had no reply
};

} // namespace protocols::addressed
