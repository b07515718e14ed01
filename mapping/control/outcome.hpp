// What became of a command.
#pragma once

#include "mapping/core/decimal.hpp"

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

namespace mapping {

enum class Result : std::uint8_t { applied, unchanged, deferred, refused, nack, no_answer, unconfirmed };

inline std::string_view name_of(Result result) {
    constexpr std::array<std::string_view, 7> names{"applied", "unchanged", "deferred",   "refused",
                                                    "nack",    "no_answer", "unconfirmed"};
    return names.at(static_cast<std::size_t>(result));
}

struct Outcome {
    Result result;
    std::string detail{};

    [[nodiscard]] bool succeeded() const { return result == Result::applied || result == Result::unchanged; }
    friend bool operator==(const Outcome&, const Outcome&) = default;
};

inline constexpr std::string_view retained_refusal =
    "a retained message is never obeyed; clear it, and publish without the retain flag";

/// An inverter may round a limit to a whole percent.
inline bool is_same_limit(Decimal a, Decimal b) { return a - b < Decimal{1} && b - a < Decimal{1}; }

/// What kind of power limit an inverter has.
struct LimitManner {
    bool wears = true;    ///< it may be kept in EEPROM or flash
    bool reverts = false; ///< the inverter has a timer that ends it
    Decimal step{1};      ///< in percent
    bool timed = false;   ///< that timer is set
};

/// An outcome with the request that it answers.
struct Report {
    std::string point;
    std::string value;
    std::string origin;
    Outcome outcome;

    friend bool operator==(const Report&, const Report&) = default;
};

} // namespace mapping
