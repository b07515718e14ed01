#include "mapping/core/decimal.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>
#include <limits>

namespace mapping {
namespace {

constexpr std::int64_t million = 1'000'000;
constexpr std::int64_t most = std::numeric_limits<std::int64_t>::max();

// 32-bit machines have no wider integer to work in.
std::int64_t saturated_sum(std::int64_t a, std::int64_t b) {
    std::int64_t sum = 0;
    return __builtin_add_overflow(a, b, &sum) ? (a < 0 ? -most : most) : std::max(sum, -most);
}

std::int64_t saturated_product(std::int64_t a, std::int64_t b) {
    std::int64_t product = 0;
    return __builtin_mul_overflow(a, b, &product) ? ((a < 0) == (b < 0) ? most : -most) : std::max(product, -most);
}

std::int64_t divide_rounding(std::int64_t value, std::int64_t divisor) {
    const bool away = std::abs(value % divisor) >= std::abs(divisor - divisor / 2);
    return value / divisor + (!away ? 0 : (value < 0) == (divisor < 0) ? 1 : -1);
}

Decimal of_millionths(std::int64_t count) { return Decimal{count, Decimal::max_decimals}; }

bool all_digits(std::string_view text) { return text.find_first_not_of("0123456789") == std::string_view::npos; }

} // namespace

std::optional<Decimal> Decimal::parse(std::string_view text) {
    const bool negative = text.starts_with('-');
    if (negative || text.starts_with('+')) {
        text.remove_prefix(1);
    }
    const auto mark = text.find_first_of(".,");
    const auto whole = text.substr(0, mark);
    auto fraction = mark == std::string_view::npos ? std::string_view{} : text.substr(mark + 1);
    if ((whole.empty() && fraction.empty()) || !all_digits(whole) || !all_digits(fraction)) {
        return std::nullopt;
    }
    fraction = fraction.substr(0, fraction.find_last_not_of('0') + 1);
    if (whole.size() > 12 || fraction.size() > max_decimals) {
        return std::nullopt;
    }
    std::int64_t count = 0;
    for (const auto digits : {whole, fraction}) {
        for (const char digit : digits) {
            count = count * 10 + (digit - '0');
        }
    }
    return Decimal{negative ? -count : count, static_cast<int>(fraction.size())};
}

std::optional<Decimal> Decimal::from_double(double value, int decimals) {
    if (std::isnan(value) || std::abs(value) > 1e12) {
        return std::nullopt;
    }
    return Decimal{std::llround(value * std::pow(10.0, decimals)), decimals};
}

std::string Decimal::str() const {
    const auto magnitude = std::abs(millionths_);
    std::string text = millionths_ < 0 ? "-" : "";
    text += fmt::format_int(magnitude / million).c_str();
    if (const auto fraction = magnitude % million; fraction != 0) {
        // The leading 1 keeps the zeros, and makes way for the point.
        const std::size_t point = text.size();
        text += fmt::format_int(million + fraction).c_str();
        text[point] = '.';
        text.erase(text.find_last_not_of('0') + 1);
    }
    return text;
}

std::int64_t Decimal::in_steps_of(Decimal step) const { return divide_rounding(millionths_, step.millionths_); }

Decimal Decimal::rounded(int decimals) const {
    const Decimal step{1, decimals};
    return of_millionths(saturated_product(in_steps_of(step), step.millionths_));
}

Decimal operator+(Decimal a, Decimal b) { return of_millionths(saturated_sum(a.millionths_, b.millionths_)); }
Decimal operator-(Decimal a, Decimal b) { return a + of_millionths(saturated_product(b.millionths_, -1)); }
Decimal operator*(Decimal a, Decimal b) {
    // By wholes and fractions. The three parts have one sign, so none can undo another's saturation.
    const std::int64_t fraction = b.millionths_ % million;
    return of_millionths(saturated_product(a.millionths_, b.millionths_ / million)) +
           of_millionths(a.millionths_ / million * fraction) +
           of_millionths(divide_rounding(a.millionths_ % million * fraction, million));
}

} // namespace mapping
