// Keeps a lifetime counter from falling, or from jumping by more than is physically possible.
#pragma once

#include "mapping/core/decimal.hpp"
#include "mapping/core/time.hpp"

namespace mapping {

/// Some counters are brought up to date in steps, so a value that was just read may be this old.
inline constexpr Duration longest_lag = std::chrono::minutes{10};

/// What a guard needs to know of the inverter to judge a reading.
struct Circumstances {
    Instant now;
    Decimal most_per_hour; ///< how fast the counter can rise
    Decimal resolution;    ///< its coarsest step on any model
    bool producing = false;
    bool low_output = true;

    [[nodiscard]] Decimal possible_rise(Duration elapsed) const;
};

class CounterGuard {
public:
    /// A reading that contradicts the counter replaces it after this much production.
    static constexpr Duration correction_after = std::chrono::minutes{30};
    /// The first reading ever is trusted at once at real output. Otherwise the inverter may be waking, and the reading
    /// has to hold this long.
    static constexpr Duration first_after = std::chrono::minutes{5};

    enum class Verdict : std::uint8_t { held, first, accepted, corrected };

    CounterGuard() = default;
    explicit CounterGuard(Decimal value) : value_(value) {}

    Verdict offer(Decimal reading, const Circumstances& at);
    /// Says when the value that it was made with was last read.
    void backdate(Instant confirmed);

    [[nodiscard]] std::optional<Decimal> value() const { return value_; }
    [[nodiscard]] Instant confirmed() const { return confirmed_; }

private:
    struct Rival {
        Decimal value;
        Instant changed;
        Instant seen;
        Duration persisted{};
    };

    [[nodiscard]] bool continues_rival(Decimal reading, const Circumstances& at) const;
    Duration follow_rival(Decimal reading, const Circumstances& at);
    void accept(Decimal reading, Instant now);

    std::optional<Decimal> value_;
    Instant changed_;
    Instant confirmed_;
    std::optional<Rival> rival_;
};

} // namespace mapping
