#include "mapping/core/value.hpp"

#include "mapping/core/text.hpp"

#include <algorithm>

namespace mapping {
namespace {

constexpr std::array<std::string_view, 8> state_names{"unknown",   "off",       "sleeping", "starting",
                                                      "producing", "throttled", "standby",  "fault"};
constexpr std::array<std::string_view, 3> link_names{"online", "asleep", "lost"};

} // namespace

std::string_view name_of(State state) { return state_names.at(static_cast<std::size_t>(state)); }
std::string_view name_of(Link link) { return link_names.at(static_cast<std::size_t>(link)); }
Value value_of(State state) { return std::string{name_of(state)}; }

std::span<const std::string_view> choices_of(Point point) {
    if (point == Point{"link"}) {
        return link_names;
    }
    return state_names;
}

std::optional<Decimal> choice_number(Point point, const Value& value) {
    const auto choices = choices_of(point);
    const auto found = std::ranges::find(choices, text_of(value));
    return found == choices.end() ? std::nullopt : std::optional{Decimal{found - choices.begin()}};
}

std::optional<Decimal> number_in(const Value& value) {
    const auto* number = std::get_if<Decimal>(&value);
    return number != nullptr ? std::optional{*number} : std::nullopt;
}

std::optional<Decimal> number_in(const Readings& readings, Point point) {
    const auto found = std::ranges::find(readings, point, &Reading::point);
    return found == readings.end() ? std::nullopt : number_in(found->value);
}

std::string text_of(const Value& value) {
    if (const auto* number = std::get_if<Decimal>(&value)) {
        return number->str();
    }
    if (const auto* names = std::get_if<Names>(&value)) {
        return join(*names, ",");
    }
    const auto* text = std::get_if<std::string>(&value);
    return text != nullptr ? *text : "";
}

std::string with_unit(Point point, const Value& value) {
    if (!is_known(value)) {
        return "-";
    }
    const std::string text = text_of(value);
    if (text.empty()) {
        return "none";
    }
    const auto unit = point.quantity().unit;
    return unit.empty() ? text : text + " " + std::string{unit};
}

} // namespace mapping
