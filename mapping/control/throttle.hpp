// Keeps an inverter whose limit does not wear at the lowest that anybody wants: an installer, the owner, a controller
// or the export regulator.
#pragma once

#include "mapping/control/limit.hpp"

#include <map>
#include <utility>

namespace mapping {

/// One per inverter. Like the governor it does no I/O: the caller does what it hands out, and reports back.
class Throttle {
public:
    /// The inverter drops a limit after this long, unless a user or an installer has set one that must stay.
    static constexpr std::chrono::seconds revert_time{120};

    /// A look, or a write that is to go out only while the inverter still has `expected`.
    struct Turn {
        std::optional<Decimal> percent{};
        Decimal expected{};
        std::chrono::seconds reverts_after{};
    };

    /// False if it is refused at once.
    bool request(const LimitRequest& request, const Asker& asker, const Device& inverter, Instant now);
    /// The export regulator's limit; nothing where it does not steer this inverter.
    void steer(std::optional<Decimal> percent) { steered_ = percent; }
    /// `finish` must follow. Storing `record` before a write keeps the way back through a crash.
    std::optional<Turn> next_turn(const Device& inverter, Instant now);
    /// `found` is the limit before any write, if the inverter tells it; `manner` comes whenever it has answered.
    void finish(const Outcome& outcome, std::optional<Decimal> found, const std::optional<LimitManner>& manner,
                Instant now);
    std::vector<Report> take_reports() { return std::exchange(reports_, {}); }

    /// Both are false before the first look.
    [[nodiscard]] bool is_volatile() const { return manner_ && !manner_->wears; }
    [[nodiscard]] bool wears() const { return manner_ && manner_->wears; }
    /// Why it keeps failing to take a limit; empty if it does not.
    [[nodiscard]] std::string obstacle() const;
    [[nodiscard]] bool is_ready() const { return is_volatile() && in_touch_ && obstacle().empty(); }
    [[nodiscard]] Decimal step() const { return manner_.value_or(LimitManner{}).step; }
    [[nodiscard]] Decimal in_force() const { return present_; }
    [[nodiscard]] Instant since() const { return written_; }
    [[nodiscard]] Decimal own() const { return own_; }
    /// The lowest limit but the regulator's.
    [[nodiscard]] Decimal most() const;
    [[nodiscard]] LimitRequest shown() const;
    /// Where we leave the inverter is in it only `at_exit`, since saving each write would wear the disk.
    [[nodiscard]] LimitRecord record(const Now& now, bool at_exit) const;
    void restore(const LimitRecord& record, const Now& now);

private:
    [[nodiscard]] Decimal target() const { return std::min(most(), steered_.value_or(most())); }
    [[nodiscard]] bool reverts() const;
    void lose_touch();
    void see(Decimal found, Instant now);
    void judge_last_write(Decimal found, Instant now);
    void fail(const Outcome& outcome, Instant now);
    void answer(const Outcome& outcome);

    Decimal own_{100};          ///< whatever was found there and is not ours
    bool own_is_timed_ = false; ///< so it is a controller's, or ours from before the stored state was lost
    std::optional<Decimal> owners_;
    LimitRequest controllers_;
    Instant controllers_ends_ = never;
    std::optional<Decimal> steered_;
    std::optional<Report> unanswered_;
    bool served_ = false; ///< a write has gone out since that request

    std::optional<LimitManner> manner_;
    Decimal present_{100};
    bool in_touch_ = false; ///< its last answer is recent enough to write by
    bool readable_ = true;
    bool holding_ = false;     ///< a limit of ours may be in force
    bool any_is_ours_ = false; ///< after a crash, the first limit that is found
    bool unsure_ = false;      ///< a write has gone unanswered, and no reading has followed
    /// Limits that may yet show up and are nobody else's, each with when it was last in play.
    std::map<Decimal, Instant> lately_;
    std::optional<Decimal> unconfirmed_;
    bool timer_runs_ = false;
    std::optional<Turn> under_way_;
    Instant written_ = long_ago;
    Instant looked_ = long_ago;
    Instant next_look_ = long_ago;
    Instant next_try_ = long_ago;
    int failures_ = 0;
    std::string failure_;
    std::vector<Report> reports_;
};

} // namespace mapping
