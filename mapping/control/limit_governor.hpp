// Decides which power-limit requests become writes: none above the inverter's own limit, and none that would wear out
// its EEPROM.
#pragma once

#include "mapping/control/limit.hpp"
#include "mapping/control/write_budget.hpp"

#include <utility>

namespace mapping {

/// One per inverter. It does no I/O: the caller does what it hands out, and reports back. Every decision rests on a
/// reading that is younger than the request, since an installer may change the limit at any time.
class LimitGovernor {
public:
    struct Write {
        Decimal percent;
        std::string origin;
        bool ends_timed_limit = false;
    };
    /// What the caller is to do now.
    struct Turn {
        std::optional<Write> write{};  ///< already counted against the budget; `finish` must follow
        std::optional<Decimal> look{}; ///< read the limit, which was this; `looked` must follow
    };

    explicit LimitGovernor(WearLimits limits) : budget_(limits) {}
    void set_wear(WearLimits limits) { budget_.set_limits(limits); }

    /// False if it is refused at once. One that is not enabled, or is for 100%, ends a limit.
    bool request(const LimitRequest& request, const Asker& asker, const Device& inverter, Instant now);
    /// Storing `record` before a write is sent keeps the budget and the way back through a crash.
    Turn next_turn(const Device& inverter, Instant now);
    void looked(std::optional<Decimal> percent, const std::string& failure, Instant now);
    void finish(const Outcome& outcome, Instant now);
    /// The results that have come about since the last call.
    std::vector<Report> take_reports() { return std::exchange(reports_, {}); }

    /// What model 123 reads back: the last request, or the limit in force if that request has failed or been lost.
    [[nodiscard]] LimitRequest shown(const Device& inverter) const;
    [[nodiscard]] LimitRecord record(const Now& now) const;
    void restore(const LimitRecord& record, const Now& now);

private:
    /// A request that has been neither written nor found needless.
    struct Wish {
        LimitRequest request;
        Asker asker;
        Instant asked;
        bool deferred = false; ///< and the asker has been told

        [[nodiscard]] bool lifts() const;
        [[nodiscard]] bool timed() const { return !lifts() && request.timeout.count() > 0; }
    };
    struct Writing {
        Write write;
        std::optional<Wish> wish; ///< none for the end of a timed limit
    };

    [[nodiscard]] Decimal own() const { return own_.value_or(present_); }
    [[nodiscard]] Decimal target(const Wish& wish) const;
    [[nodiscard]] bool affordable(const Wish& wish, Instant now) const;
    [[nodiscard]] Instant due(const Wish& wish, Instant now) const;
    void tell(const Wish& wish, Outcome outcome);
    void tell_deferred(Wish& wish, Instant now);
    void drop_wish(const std::string& reason);

    void observe(const Device& inverter);
    void observe(Decimal percent, Instant time);
    /// Remembers the way back, before anything of ours is in force.
    void take_hold();
    void take_over_from(const Wish& lasting);
    void note_owners_limit(const Wish& wish);
    void end_timed_limit();
    /// Forgets what the present limit has made needless.
    void rest();

    Turn serve_wish(Wish& wish, Instant now);
    Turn serve_end(Instant now);
    Turn look(Instant not_before, Instant now);
    Turn start(Writing writing, bool unbudgeted, Instant now);

    WriteBudget budget_;
    LimitRequest request_;
    bool staged_ = false; ///< a client has written registers that it will read back
    std::optional<Decimal> own_;
    std::optional<Decimal> owners_;
    std::optional<Decimal> fallback_;
    std::optional<Decimal> written_;
    Instant ends_ = never;

    Decimal present_{100};
    Instant read_ = long_ago;    ///< when `present_` was
    Instant settled_ = long_ago; ///< a reading from then on shows what became of the last write
    Instant looked_ = long_ago;
    bool looking_ = false;
    bool look_failed_ = false;
    std::optional<Wish> wish_;
    std::optional<Writing> writing_;
    std::vector<Report> reports_;
};

} // namespace mapping
