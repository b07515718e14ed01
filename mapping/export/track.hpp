// One steered inverter: what it has lately given and been told, and how closely it follows its limit.
#pragma once

#include "mapping/export/site.hpp"

#include <deque>

namespace mapping {

class Track {
public:
    explicit Track(const Steered& inverter) : inverter_(inverter), percent_(inverter.in_force) {}

    void observe(const Steered& inverter, Instant now);
    /// Gives it the highest limit that lets through no more than `watts`.
    void allow(double watts, Instant now);

    [[nodiscard]] double percent() const { return percent_; }
    [[nodiscard]] double rated() const { return inverter_.rated; }
    /// What it gives in full sun: under its present limit, and under the highest that it may have.
    [[nodiscard]] double ceiling() const { return watts_at(percent_); }
    [[nodiscard]] double most() const { return watts_at(inverter_.most); }
    [[nodiscard]] double output() const { return outputs_.empty() ? ceiling() : outputs_.back().value; }
    /// Its least and its greatest output from `from` to `to`, with what no reading can have shown yet.
    [[nodiscard]] Span output_during(Instant from, Instant to) const;
    /// Whether its limit holds it back, and not the sun.
    [[nodiscard]] bool held() const;
    /// It acknowledges limits, and goes on producing.
    [[nodiscard]] bool deaf() const { return deaf_; }

private:
    /// A change of the ceiling that the readings have yet to show.
    struct Move {
        Instant asked;
        Instant done;
        double from;
        double to;
        bool held;
    };

    [[nodiscard]] double watts_at(double percent) const { return gain_ * percent * rated() / 100 + offset_; }
    void calibrate();
    void check_hearing(const Watts& output);

    Steered inverter_;
    double percent_;
    double gain_ = 1;
    double offset_ = 0;
    bool was_cut_ = false; ///< the last move took it below what it was giving
    bool deaf_ = false;
    std::optional<Watts> over_since_;
    std::deque<Watts> outputs_;
    std::deque<Move> moves_;
};

} // namespace mapping
