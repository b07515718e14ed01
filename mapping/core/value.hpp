// The value of a point, and the readings that drivers hand to the image.
#pragma once

#include "mapping/core/decimal.hpp"
#include "mapping/core/point.hpp"

#include <span>
#include <variant>

namespace mapping {

using Names = std::vector<std::string>;
/// A default-constructed Value is unknown.
using Value = std::variant<std::monostate, Decimal, std::string, Names>;

struct Reading {
    Point point;
    Value value;
};
using Readings = std::vector<Reading>;

enum class State : std::uint8_t { unknown, off, sleeping, starting, producing, throttled, standby, fault };
enum class Link : std::uint8_t { online, asleep, lost };

std::string_view name_of(State state);
std::string_view name_of(Link link);
Value value_of(State state);
inline Value value_of(std::optional<Decimal> number) { return number ? Value{*number} : Value{}; }

/// The words of a Kind::choice point. A word's position is its number in a register.
std::span<const std::string_view> choices_of(Point point);
std::optional<Decimal> choice_number(Point point, const Value& value);

inline bool is_known(const Value& value) { return !std::holds_alternative<std::monostate>(value); }
std::optional<Decimal> number_in(const Value& value);
std::optional<Decimal> number_in(const Readings& readings, Point point);
/// Plain text; empty when unknown, and a list joined by commas.
std::string text_of(const Value& value);
/// For people: "238.9 V", "none" for an empty list, "-" when unknown.
std::string with_unit(Point point, const Value& value);

} // namespace mapping
