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

    /// Whether to steer by the last reading.
    [[nodiscard]] bool trusted() const { return trusted_; }
    /// It has read 0 where it may have had export to show, and has never shown any.
    [[nodiscard]] bool one_way() const { return one_way_; }
    /// What is wrong and what to do; empty if nothing is known to be.
    [[nodiscard]] std::string_view trouble() const;

private:
    void compare(const Sight& sight);
    void watch_zero(const Sight& sight);
    void test_if_unproven(const Sight& sight);

    std::optional<Sight> anchor_; ///< the last at a steady output
    int credit_ = 0;              ///< above 0 it has followed the inverters, and below 0 it has gone against them
    Instant distrusted_until_ = long_ago;
    Instant next_test_ = long_ago;
    Instant last_ = long_ago;
    Instant last_at_safe_output_ = long_ago;
    Instant last_possible_ = long_ago; ///< when it last showed no more export than is produced
    std::optional<double> frozen_at_;
    Duration at_zero_{};
    bool has_shown_export_ = false;
    bool one_way_ = false;
    bool trusted_ = false;
};

} // namespace mapping
