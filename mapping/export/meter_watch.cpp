#include "mapping/export/meter_watch.hpp"

#include <algorithm>
#include <cmath>

namespace mapping {
namespace {

using namespace std::chrono_literals;

/// Shares of the rated power: an output that stands still, and a change that a meter cannot miss.
constexpr double still_share = 0.03;
constexpr double telling_share = 0.1;
/// Of such a change, what the load and the readings may add.
constexpr double vote_tolerance = 0.25;
/// Above the safe output: from here on, a cut to it is such a change.
constexpr double testable_share = 0.12;
/// In watts.
constexpr double least_surplus = 100;
constexpr double coarsest_meter = 150;
/// A load can change in step with the inverters once, so a sound meter has credit for that.
constexpr int most_credit = 2;
constexpr Duration anchor_life = 1min;
constexpr Duration test_time = 20s;
constexpr Duration before_test = 8s;
constexpr Duration between_tests = 1min;
constexpr Duration unchanged_to_name = 3s;
/// Then it gets another chance, since it may have been turned round.
constexpr Duration reversed_rest = 1h;
constexpr Duration zero_to_name = 20s;
constexpr Duration surplus_to_name = 1min;

} // namespace

void MeterWatch::observe(const Sight& sight) {
    const Instant now = sight.grid.time;
    if (last_ == long_ago) {
        last_ = last_at_safe_output_ = last_possible_ = now;
    }
    if (-sight.grid.value <= sight.output.high + sight.others + least_surplus) {
        last_possible_ = now;
    }
    watch_zero(sight);
    watch_change(sight);
    compare(sight);
    test_if_unproven(sight);
    last_ = now;
    trusted_ = now >= distrusted_until_ && !frozen_ && !(one_way_ && sight.grid.value == 0);
}

void MeterWatch::watch_zero(const Sight& sight) {
    has_shown_export_ = has_shown_export_ || sight.grid.value < 0;
    if (has_shown_export_) {
        one_way_ = false;
    } else if (sight.grid.value == 0) {
        one_way_ = true;
        at_zero_ += std::min(sight.grid.time - last_, zero_to_name / 2);
    }
}

void MeterWatch::watch_change(const Sight& sight) {
    if (!unchanged_since_ || unchanged_since_->grid.value != sight.grid.value) {
        unchanged_since_ = sight;
        frozen_ = false;
    }
    const Span before = unchanged_since_->output;
    const double moved = std::max(sight.output.low - before.high, before.low - sight.output.high);
    if (moved < std::max(coarsest_meter, still_share * sight.rated) || one_way_) {
        last_explained_ = sight.grid.time;
    }
    frozen_ = frozen_ || sight.grid.time - last_explained_ >= unchanged_to_name;
}

void MeterWatch::compare(const Sight& sight) {
    const Instant now = sight.grid.time;
    if (anchor_ && now - anchor_->grid.time <= anchor_life) {
        const double output = sight.output.middle() - anchor_->output.middle();
        const double grid = sight.grid.value - anchor_->grid.value;
        const double slack = vote_tolerance * std::abs(output);
        if (std::abs(output) >= telling_share * sight.rated && sight.output.width() <= slack) {
            if (std::abs(grid + output) <= slack) {
                credit_ = std::min(std::max(credit_, 0) + 1, most_credit);
                distrusted_until_ = long_ago;
            } else if (std::abs(grid - output) <= slack && --credit_ < 0) {
                credit_ = std::max(credit_, -most_credit);
                distrusted_until_ = now + (credit_ == -most_credit ? reversed_rest : test_time);
            }
            anchor_ = sight;
        }
    }
    if (sight.output.width() <= still_share * sight.rated) {
        anchor_ = sight;
    }
}

/// Under a slowly rising sun, a reversed meter looks just like a growing load. One cut tells them apart.
void MeterWatch::test_if_unproven(const Sight& sight) {
    const Instant now = sight.grid.time;
    const double testable = sight.safe + testable_share * sight.rated;
    const bool steady = sight.output.width() <= still_share * sight.rated;
    may_raise_ = credit_ > 0 || (steady && sight.output.high < testable);
    if (credit_ > 0 || sight.output.high < testable) {
        last_at_safe_output_ = now;
    } else if (steady && now - last_at_safe_output_ >= before_test && now >= next_test_) {
        distrusted_until_ = std::max(distrusted_until_, now + test_time);
        next_test_ = now + between_tests;
    }
}

std::string_view MeterWatch::trouble() const {
    if (credit_ == -most_credit) {
        return "the grid meter is reversed, or counts export as import: its power falls when the inverters give less; "
               "turn it round, or set its \"positive\" or grid.mqtt.scale";
    }
    if (one_way_ && at_zero_ >= zero_to_name) {
        return "the grid meter seems to be one-way: it reads 0 W, and has never shown export; set it to measure both "
               "directions";
    }
    if (frozen_) {
        return "the grid's power is frozen: it stays the same while the inverters' output changes; check its source";
    }
    if (credit_ <= 0 && last_ - last_possible_ >= surplus_to_name) {
        return "the grid meter shows more export than the inverters give: it is reversed, or the site has a generator "
               "that pvgate does not read";
    }
    return "";
}

} // namespace mapping
