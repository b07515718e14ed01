#include "protocols/profile/cell.hpp"

#include <algorithm>
#include <bit>
#include <cctype>
#include <cmath>

namespace protocols::profile {
namespace {

constexpr int largest_exponent = 10;
constexpr int float_digits = 7;
/// Halves of two different numbers, or an integer, make floats such as these.
constexpr double smallest_float = 1e-12;

bool is_signed(Type type) { return type == Type::int16 || type == Type::int32 || type == Type::int64; }

std::uint64_t all_ones(const Cell& cell) { return ~std::uint64_t{0} >> (64 - 16 * std::min(cell.range.count, 4)); }

/// Highest byte first. Doing it twice gives the wire's order back.
Bytes in_order(const Cell& cell, Bytes bytes) {
    const bool reverse = cell.low_first && cell.type != Type::string && cell.type != Type::bits;
    if (reverse) {
        std::ranges::reverse(bytes);
    }
    for (std::size_t i = 0; reverse != cell.swap_bytes && i < bytes.size(); i += 2) {
        std::swap(bytes[i], bytes[i + 1]);
    }
    return bytes;
}

/// Nothing for a marker.
std::optional<std::uint64_t> raw_in(const Cell& cell, ByteView bytes) {
    std::uint64_t raw = 0;
    for (const std::uint8_t byte : bytes) {
        raw = raw << 8 | byte;
    }
    const std::uint64_t ones = all_ones(cell);
    const bool extreme = is_signed(cell.type) ? raw == ones / 2 || raw == ones / 2 + 1 : raw == ones;
    if ((cell.unavailable_extreme && extreme) || std::ranges::count(cell.unavailable, raw) != 0 ||
        (cell.type == Type::acc32 && raw == 0)) {
        return std::nullopt;
    }
    return (raw & cell.mask) >> std::countr_zero(cell.mask);
}

double number_of(const Cell& cell, std::uint64_t raw) {
    if (cell.type == Type::float32) {
        return std::bit_cast<float>(static_cast<std::uint32_t>(raw));
    }
    const bool negative = is_signed(cell.type) && raw > all_ones(cell) / 2;
    return negative ? -static_cast<double>((all_ones(cell) - raw) + 1) : static_cast<double>(raw);
}

std::optional<int> exponent_of(const Cell& cell, Origin origin, Lookup& lookup) {
    const auto factor = factor_of(cell, origin);
    if (!factor) {
        return 0;
    }
    const auto bytes = lookup.bytes(*factor);
    const int exponent = bytes ? static_cast<std::int16_t>(big_endian(*bytes)) : largest_exponent + 1;
    return std::abs(exponent) <= largest_exponent ? std::optional{exponent} : std::nullopt;
}

double step_of(const Cell& cell, int exponent) {
    return cell.scale.to_double() / cell.divide.to_double() * std::pow(10, exponent);
}

int decimals_of(Decimal number) {
    int decimals = 0;
    while (number.rounded(decimals) != number) {
        ++decimals;
    }
    return decimals;
}

/// `*` is any text, `?` any character, and `@` a letter or a digit.
bool fits(std::string_view pattern, std::string_view text) {
    std::size_t star = std::string_view::npos;
    std::size_t resume = 0;
    std::size_t at = 0;
    for (std::size_t done = 0; done < text.size();) {
        const char wanted = at < pattern.size() ? pattern[at] : '\0';
        const bool alphanumeric = std::isalnum(static_cast<unsigned char>(text[done])) != 0;
        if (wanted == '*') {
            star = ++at;
            resume = done;
        } else if (wanted == '?' || wanted == text[done] || (wanted == '@' && alphanumeric)) {
            ++at;
            ++done;
        } else if (star != std::string_view::npos) {
            at = star;
            done = ++resume;
        } else {
            return false;
        }
    }
    return pattern.find_first_not_of('*', at) == std::string_view::npos;
}

bool passes(const Condition& test, const Value& value) {
    if (test.numbers.empty() && test.patterns.empty()) {
        return is_known(value);
    }
    if (const auto number = mapping::number_in(value)) {
        return std::ranges::any_of(test.numbers, [&](const Interval& interval) { return interval.has(*number); });
    }
    return is_known(value) && std::ranges::any_of(test.patterns, [&](const std::string& pattern) {
               return fits(pattern, mapping::text_of(value));
           });
}

} // namespace

Range range_of(const Cell& cell, Origin origin) {
    return {cell.range.table, origin.base + origin.shift + cell.range.start, cell.range.count};
}

std::optional<Range> factor_of(const Cell& cell, Origin origin) {
    return cell.scale_factor ? std::optional{Range{cell.range.table, origin.base + *cell.scale_factor, 1}}
                             : std::nullopt;
}

Value value_in(const Cell& cell, Origin origin, Lookup& lookup, int decimals) {
    const auto wire = lookup.bytes(range_of(cell, origin));
    if (!wire) {
        return {};
    }
    Bytes bytes = in_order(cell, *wire);
    if (cell.type == Type::string) {
        // Some devices have one letter in each register.
        std::erase(bytes, 0);
        const std::string text = text_field(bytes);
        return text.empty() ? Value{} : text;
    }
    const auto raw = raw_in(cell, bytes);
    const auto exponent = raw ? exponent_of(cell, origin, lookup) : std::nullopt;
    const double count = raw ? number_of(cell, *raw) : 0;
    if (!exponent || !std::isfinite(count)) {
        return {};
    }
    const double number = count * step_of(cell, *exponent) + cell.offset.to_double();
    if (cell.type == Type::float32) {
        if (count != 0 && std::abs(count) < smallest_float) {
            return absurd;
        }
        const int digits = std::abs(number) < 1 ? 0 : 1 + static_cast<int>(std::log10(std::abs(number)));
        decimals = std::min(decimals, float_digits - digits);
    } else if (cell.divide == Decimal{1}) {
        decimals = std::max(decimals_of(cell.scale) - *exponent, decimals_of(cell.offset));
    }
    return Decimal::from_double(number, std::clamp(decimals, 0, Decimal::max_decimals)).value_or(absurd);
}

std::optional<std::vector<int>> bits_in(const Cell& cell, Origin origin, Lookup& lookup) {
    const auto wire = lookup.bytes(range_of(cell, origin));
    if (!wire) {
        return std::nullopt;
    }
    const Bytes bytes = in_order(cell, *wire);
    // A run of `bits` is a number of its own in each register.
    const std::size_t size = cell.type == Type::bits ? 2 : bytes.size();
    Cell one = cell;
    one.range.count = static_cast<int>(size / 2);
    std::vector<int> bits;
    for (std::size_t done = 0; done < bytes.size(); done += size) {
        const auto raw = raw_in(one, ByteView{bytes}.subspan(done, size));
        if (!raw) {
            return std::nullopt;
        }
        for (std::uint64_t rest = *raw; rest != 0; rest &= rest - 1) {
            bits.push_back(8 * static_cast<int>(done) + std::countr_zero(rest));
        }
    }
    return bits;
}

std::optional<bool> holds(const Condition& condition, Origin origin, Lookup& lookup) {
    Lookup own{lookup.registers};
    std::optional<bool> result;
    if (condition.kind == Condition::Kind::test) {
        const Value value = value_in(condition.cell, origin, own);
        result = own.missing ? std::nullopt : std::optional{passes(condition, value)};
    } else {
        // One part can decide the whole, and the registers of the others are then not needed.
        const bool decisive = condition.kind != Condition::Kind::all;
        const bool decided = std::ranges::any_of(
            condition.parts, [&](const Condition& part) { return holds(part, origin, own) == decisive; });
        if (decided || !own.missing) {
            result = decided == (condition.kind == Condition::Kind::any);
        }
    }
    if (!result) {
        lookup.bytes(*own.missing);
    }
    return result;
}

void add_ranges(const Condition& condition, Origin origin, std::vector<Range>& ranges) {
    if (condition.kind == Condition::Kind::test) {
        ranges.push_back(range_of(condition.cell, origin));
    }
    for (const Condition& part : condition.parts) {
        add_ranges(part, origin, ranges);
    }
}

void write(const Cell& cell, Origin origin, double number, Registers& registers) {
    Lookup lookup{registers};
    const auto exponent = exponent_of(cell, origin, lookup);
    if (!exponent || cell.type == Type::string || cell.type == Type::bits) {
        return;
    }
    const double count = (number - cell.offset.to_double()) / step_of(cell, *exponent);
    const std::int64_t raw =
        cell.type == Type::float32 ? std::bit_cast<std::uint32_t>(static_cast<float>(count)) : std::llround(count);
    Bytes bytes;
    append_big_endian(bytes, raw << std::countr_zero(cell.mask), 2 * static_cast<std::size_t>(cell.range.count));
    registers.store(range_of(cell, origin), in_order(cell, bytes));
}

void write(const Cell& cell, Origin origin, std::string_view text, Registers& registers) {
    Bytes bytes;
    append_text(bytes, text, 2 * static_cast<std::size_t>(cell.range.count), '\0');
    registers.store(range_of(cell, origin), in_order(cell, bytes));
}

} // namespace protocols::profile
