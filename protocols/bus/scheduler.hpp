// Which polled value comes next: by priority on the bus, by period within a device, and not while it keeps failing.
#pragma once

#include "protocols/bus/line.hpp"

#include <optional>

namespace protocols {

/// How urgently a value is polled. Those `overheard` are not, and are only understood when another master asks.
enum class Tier : std::uint8_t { vital, live, detail, identity, logs, overheard };
inline constexpr std::size_t polled_tiers = 5;

/// Shares a bus's time between lanes of work. What one leaves unused goes to the others, and none is starved.
class Lanes {
public:
    explicit Lanes(std::size_t count) : used_(count) {}

    /// Of the lanes that are due, the one that has had least of its share. One of them must be.
    std::size_t choose(std::span<const Instant> dues, Instant now);
    void charge(std::size_t lane, Duration time, int share) { used_.at(lane) += time / share; }

private:
    std::vector<Duration> used_;
};

/// One device's items, each of which is one request. Every tier goes through its items in passes.
class Rota {
public:
    struct Pass {
        Instant due = mapping::long_ago;
        std::size_t next = 0; ///< among the items; 0 between passes
        Instant began;
        bool late = false;
        bool retrying = false;
        unsigned count = 0;
    };
    struct Item {
        Tier tier;
        bool may_rest; ///< the vital ones never do: they show whether the device is there
        Instant rests_until = mapping::long_ago;
        int failures = 0; ///< passes in a row that brought no value
        bool has_answered = false;
    };
    /// The longest that an item which has worked before is left out.
    static constexpr Duration short_rest = std::chrono::minutes{1};

    Rota() = default;
    /// `vital_interval` is for the vital tier, if that is to be read more often.
    Rota(std::span<const Tier> tiers, Duration interval, std::optional<Duration> vital_interval = {});

    [[nodiscard]] const Pass& pass(Tier tier) const { return passes_.at(static_cast<std::size_t>(tier)); }
    [[nodiscard]] const Item& item(std::size_t index) const { return items_.at(index); }
    [[nodiscard]] Instant due(Tier tier) const { return pass(tier).next > 0 ? mapping::long_ago : pass(tier).due; }
    /// What the tier's pass has yet to ask for.
    [[nodiscard]] std::optional<std::size_t> next(Tier tier, Instant now) const;

    /// Comes before each request of the tier.
    void begin(Tier tier, Instant now);
    /// For a reply that was none. True if the item gets a second try, which one that keeps failing does not.
    bool try_again(Tier tier, std::size_t index);
    void move_past(Tier tier, std::size_t index);
    void finish(Tier tier, Instant now);
    /// The device has fallen silent. If it is soon back, all but the vital pass go on where they were.
    void interrupt();

    void succeeded(std::size_t index);
    /// One failure costs one pass. Each further one leaves the item out for longer, and longest if it is `lacking`.
    void failed(std::size_t index, bool lacking, Instant now);
    void rest(std::size_t index, Instant until);
    void end_rests();
    void set_tier(std::size_t index, Tier tier) { items_.at(index).tier = tier; }

private:
    Pass& pass_of(Tier tier) { return passes_.at(static_cast<std::size_t>(tier)); }

    Duration interval_{};
    Duration vital_interval_{};
    std::array<Pass, polled_tiers> passes_;
    std::vector<Item> items_;
};

} // namespace protocols
