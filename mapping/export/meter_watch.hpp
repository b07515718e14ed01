// Whether the grid meter deserves trust: when the inverters give less, it must show as much more import.
#pragma once

#include "mapping/export/site.hpp"

namespace mapping {

class MeterWatch {
public:
    struct Sight {
        Watts grid;
        Span output; ///< of the steered inverters, at the moment that the reading is of
        double rated;
        double safe;   ///< the output that needs no meter
        double others; ///< as in `Site`
    };

    void observe(const Sight& sight);

    /// Other inverters are steered now, so no earlier sight compares with the next.
    void start_afresh() { anchor_ = unchanged_since_ = std::nullopt; }

    /// Until it has proved itself, only from a steady output near the safe one, so that the raise shows what it is.
    [[nodiscard]] bool may_raise() const { return may_raise_; }
    /// Whether to steer by the last reading.
    [[nodiscard]] bool trusted() const { return trusted_; }
    /// It has read 0 where it may have had export to show, and has never shown any.
    [[nodiscard]] bool one_way() const { return one_way_; }
    /// What is wrong and what to do; empty if nothing is known to be.
    [[nodiscard]] std::string_view trouble() const;

private:
    void compare(const Sight& sight);
    void watch_change(const Sight& sight);
    void watch_zero(const Sight& sight);
    void test_if_unproven(const Sight& sight);

    std::optional<Sight> anchor_; ///< the last at a steady output
    int credit_ = 0;              ///< above 0 it has followed the inverters, and below 0 it has gone against them
    Instant distrusted_until_ = long_ago;
    Instant next_test_ = long_ago;
    Instant last_ = long_ago;
    Instant last_at_safe_output_ = long_ago;
    Instant last_possible_ = long_ago;     ///< when it last showed no more export than is produced
    std::optional<Sight> unchanged_since_; ///< the first with the present reading
    Instant last_explained_ = long_ago;    ///< when the output had not moved far since
    bool frozen_ = false;
    bool may_raise_ = true;
    Duration at_zero_{};
    bool has_shown_export_ = false;
    bool one_way_ = false;
    bool trusted_ = false;
};

} // namespace mapping
