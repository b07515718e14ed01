// Decides which of a KACO's counters to believe. No checksum covers them, and some models do not say who sends them.
#pragma once

#include "protocols/drivers/kaco/lines.hpp"
#include "protocols/families/addressed/dialect.hpp"

namespace protocols::kaco {

/// The configuration's key for the step of the total, in kWh, and its choices.
Option total_step_option();

class Tally {
public:
    /// What the checked readings say now.
    void note(const Readings& readings, bool generic);
    /// `named` if the reply had a header.
    addressed::Understood read(const Counters& counters, bool named);
    /// An old XP's total, which comes unchecked with the readings that were just noted. Gives what is sure of it.
    std::optional<Decimal> read_total(std::int64_t kwh);

    void adopt(const Notes& notes);
    [[nodiscard]] Notes notes() const;

private:
    /// In Wh. Nothing while it is in doubt.
    [[nodiscard]] std::optional<std::int64_t> step(bool named) const;
    void learn_step(const Counters& counters);

    struct XpTotal {
        std::int64_t kwh;
        std::int64_t today_wh;
    };

    bool generic_ = false;
    std::optional<std::int64_t> today_wh_;
    std::int64_t watts_ = 0;
    std::optional<Counters> previous_;
    bool previous_ours_ = false;
    std::optional<Counters> anchor_; ///< from which the step is measured
    std::optional<XpTotal> xp_total_;
    std::optional<std::int64_t> given_step_;
    std::optional<std::int64_t> seen_step_;
};

} // namespace protocols::kaco
