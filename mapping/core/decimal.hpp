// An exact decimal number, so that 238.9 stays 238.9 from the wire to every output.
#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace mapping {

/// Fixed point with six decimals. Arithmetic saturates near 9.2e12 instead of wrapping.
class Decimal {
public:
    static constexpr int max_decimals = 6;

    constexpr Decimal() = default;
    /// `count` steps of 10^-decimals: Decimal(2389, 1) is 238.9.
    constexpr explicit Decimal(std::int64_t count, int decimals = 0) : millionths_(count) {
        for (int i = decimals; i < max_decimals; ++i) {
            millionths_ *= 10;
        }
    }

    /// Accepts a sign and a decimal point or comma. Nothing for other text, or for more than six decimals.
    static std::optional<Decimal> parse(std::string_view text);
    /// Rounds to `decimals`. Nothing for NaN and for magnitudes beyond 1e12.
    static std::optional<Decimal> from_double(double value, int decimals);

    [[nodiscard]] std::string str() const;
    [[nodiscard]] double to_double() const { return static_cast<double>(millionths_) / 1e6; }
    [[nodiscard]] constexpr std::int64_t millionths() const { return millionths_; }
    /// How many `step`s this is, rounded half away from zero. `step` is not 0.
    [[nodiscard]] std::int64_t in_steps_of(Decimal step) const;
    [[nodiscard]] std::int64_t to_integer() const { return in_steps_of(Decimal{1}); }
    [[nodiscard]] Decimal rounded(int decimals) const;

    friend Decimal operator+(Decimal a, Decimal b);
    friend Decimal operator-(Decimal a, Decimal b);
    friend Decimal operator*(Decimal a, Decimal b);
    friend constexpr auto operator<=>(Decimal, Decimal) = default;

private:
    std::int64_t millionths_ = 0;
};

} // namespace mapping
