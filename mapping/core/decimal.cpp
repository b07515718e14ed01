#include "mapping/core/decimal.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>
#include <limits>

namespace mapping {
namespace {

using Wide = __int128_t;
constexpr std::int64_t million = 1'000'000;

Decimal saturated(Wide millionths) {
    constexpr Wide most = std::numeric_limits<std::int64_t>::max();
    return Decimal{static_cast<std::int64_t>(std::clamp(millionths, -most, most)), Decimal::max_decimals};
}

Wide divide_rounding(Wide value, Wide divisor) {
    const Wide half = divisor / 2;
    return ((value < 0) == (divisor < 0) ? value + half : value - half) / divisor;
}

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
        text += fmt::format(".{:06}", fraction);
        text.erase(text.find_last_not_of('0') + 1);
    }
    return text;
}

std::int64_t Decimal::in_steps_of(Decimal step) const {
    return static_cast<std::int64_t>(divide_rounding(millionths_, step.millionths_));
}

Decimal Decimal::rounded(int decimals) const {
    const Decimal step{1, decimals};
    return saturated(Wide{in_steps_of(step)} * step.millionths_);
}

Decimal operator+(Decimal a, Decimal b) { return saturated(Wide{a.millionths_} + b.millionths_); }
Decimal operator-(Decimal a, Decimal b) { return saturated(Wide{a.millionths_} - b.millionths_); }
Decimal operator*(Decimal a, Decimal b) {
    return saturated(divide_rounding(Wide{a.millionths_} * b.millionths_, million));
}

} // namespace mapping
