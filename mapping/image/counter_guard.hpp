// Keeps a lifetime counter from falling, or from rising by more than the device can have counted.
#pragma once

#include "mapping/core/decimal.hpp"
#include "mapping/core/time.hpp"

namespace mapping {

/// Some counters are brought up to date in steps, so a value that was just read may be this old.
inline constexpr Duration longest_lag = std::chrono::minutes{10};
/// Some totals count in whole kWh, so a step of this size needs no explanation.
inline constexpr Decimal small_step{1};

/// What a counter gains at that rate.
Decimal gain(Decimal per_hour, Duration elapsed);

/// What a guard needs to know of the device to judge a reading.
struct Circumstances {
    Instant now;
    Decimal most_per_hour;   ///< how fast the counter can rise
    Decimal likely_per_hour; ///< how fast it can at the present output
    Decimal resolution;      ///< its coarsest step on any model
    Duration watched{};      ///< for how long the device has been answering
    bool producing = false;
    bool low_output = true;
    bool may_be_zero = false; ///< a counter that has never moved can be told from one that has not been read

    [[nodiscard]] Decimal possible_rise(Duration elapsed) const { return gain(most_per_hour, elapsed) + resolution; }
    /// What the output that was seen accounts for.
    [[nodiscard]] Decimal explained_rise(Duration elapsed) const;
};

class CounterGuard {
public:
    /// A reading that contradicts the counter replaces it after this much production.
    static constexpr Duration correction_after = std::chrono::minutes{30};
    /// A doubtful reading has to hold this long: a rise that the output does not explain, or the first reading ever of
    /// an inverter that may still be waking.
    static constexpr Duration sure_after = std::chrono::minutes{5};

    /// `caught_up`: a doubtful rise has held.
    enum class Verdict : std::uint8_t { held, first, accepted, caught_up, corrected };

    CounterGuard() = default;
    CounterGuard(Decimal value, Decimal uncounted) : value_(value), uncounted_(uncounted) {}

    Verdict offer(Decimal reading, const Circumstances& at);
    /// Says when the value that it was made with was last read.
    void backdate(Instant confirmed);

    [[nodiscard]] std::optional<Decimal> value() const { return value_; }
    [[nodiscard]] Instant confirmed() const { return confirmed_; }
    /// The most that was seen being made since the value last changed.
    [[nodiscard]] Decimal uncounted() const { return uncounted_; }
    /// Where the run of readings began that has led to the value.
    [[nodiscard]] Decimal landing() const { return landing_; }

private:
    /// A run of readings that agree with each other, and not yet with the counter.
    struct Rival {
        Decimal first;
        Decimal value;
        Instant changed;
        Instant seen;
        Duration held{};
        Duration produced{};
    };

    [[nodiscard]] bool continues_rival(Decimal reading, const Circumstances& at) const;
    const Rival& follow_rival(Decimal reading, const Circumstances& at);
    Verdict accept(Decimal reading, Instant now, Verdict verdict);

    std::optional<Decimal> value_;
    Decimal landing_;
    Instant changed_;
    Instant confirmed_;
    Instant offered_ = never;
    Decimal uncounted_;
    std::optional<Rival> rival_;
};

} // namespace mapping
