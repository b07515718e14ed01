#include "protocols/profile/values.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace protocols::profile {
namespace {

constexpr double largest_power = 100e6;
/// More than a device gives or has given, as multiples of its rated power: now, in a day, and in fifty years.
constexpr double overload = 2.5;
constexpr double day_hours = 24;
constexpr double life_hours = 50 * 8766;

struct Bounds {
    double lowest;
    double highest;
};

Bounds bounds_of(Point point, double rated) {
    const std::string_view unit = point.quantity().unit;
    const bool grid = point.name().starts_with("ac_");
    if (point == Point{"rated_power"}) {
        return {100, largest_power};
    }
    if (point == Point{"phases"}) {
        return {1, 3};
    }
    if (unit == "W" || unit == "VA" || unit == "var") {
        const double most = std::min(overload * rated, largest_power);
        return {-most, most};
    }
    if (unit == "kWh") {
        return {0, rated / 1000 * (point.kind() == mapping::Kind::daily ? day_hours : life_hours)};
    }
    static const std::map<std::string_view, Bounds> by_unit{
        {"A", {-20'000, 20'000}}, {"Hz", {40, 70}}, {"°C", {-50, 150}}, {"h", {0, life_hours}}, {"V", {-50, 1600}}};
    if (unit == "V" && grid) {
        return {0, 1000};
    }
    if (point.info().quantity == &mapping::quantity::factor) {
        return {-1.01, 1.01};
    }
    const auto found = by_unit.find(unit);
    return found != by_unit.end() ? found->second : Bounds{-1e10, 1e10};
}

bool is_plausible(Point point, const Value& value, double rated) {
    if (const auto number = mapping::number_in(value)) {
        const auto [lowest, highest] = bounds_of(point, rated);
        const bool no_grid = *number == Decimal{} && point.quantity().unit == "Hz";
        return no_grid || (number->to_double() >= lowest && number->to_double() <= highest);
    }
    return !mapping::text_of(value).contains("\\x");
}

std::string seen(Point point, const Value& value) {
    if (value == Value{absurd}) {
        return fmt::format("{} holds no sensible number", point.name());
    }
    return fmt::format("{} reads {}", point.name(),
                       mapping::number_in(value) ? with_unit(point, value) : "\"" + mapping::text_of(value) + "\"");
}

/// A register that a device lacks may read 0, and is given away by the phases beside it.
bool is_false_zero(const Readings& readings) {
    double sum = 0;
    double flow = 0;
    for (int phase = 0; phase < 3; ++phase) {
        const double watts = number_in(readings, Point{"ac_power_l1"}.after(phase)).value_or(Decimal{}).to_double();
        sum += watts;
        flow += std::abs(watts);
    }
    return number_in(readings, "ac_power") == Decimal{} && std::abs(sum) > 50 + flow / 2;
}

/// Another master may read a long model in pieces, and only the first holds the modules' scale factors.
std::optional<Range> least_span(const Placed& field) {
    const bool module = field.origin.shift > 0 && field.polled() && field.sources->size() == 1;
    return module ? range_of(field.sources->front().cell, field.origin) : field.span;
}

void judge(Judged& judged, double rated) {
    const bool false_zero = is_false_zero(judged.readings);
    for (auto& [point, value] : judged.readings) {
        if (false_zero && point == Point{"ac_power"}) {
            judged.withheld[point] = "ac_power reads 0 W while its phases carry power";
            value = {};
        } else if (!is_plausible(point, value, rated)) {
            judged.withheld[point] = seen(point, value);
            value = {};
        }
    }
}

} // namespace

Judged facts_of(const Part& part, Lookup& lookup) {
    Judged judged;
    for (const Placed& field : part.fields) {
        if (!field.polled()) {
            judged.readings.push_back({field.point, field.value(lookup)});
        }
    }
    judge(judged, largest_power);
    std::erase_if(judged.readings, [](const mapping::Reading& fact) { return !is_known(fact.value); });
    return judged;
}

Judged values_of(const Part& part, std::span<const Range> reads, const Registers& registers) {
    Lookup lookup{registers};
    Judged judged;
    std::size_t telling = 0;
    for (const Placed& field : part.fields) {
        const auto span = field.point.group() != mapping::Group::info ? least_span(field) : std::nullopt;
        if (span && std::ranges::any_of(reads, [&](const Range& read) { return read.covers(*span); })) {
            judged.readings.push_back({field.point, field.value(lookup)});
            telling += mapping::number_in(judged.readings.back().value).value_or(Decimal{}) != Decimal{} ? 1U : 0U;
        }
    }
    const Value rated = part.value("rated_power", lookup);
    const bool is_rated = is_known(rated) && is_plausible("rated_power", rated, largest_power);
    judge(judged, is_rated ? mapping::number_in(rated)->to_double() : largest_power);
    // One bad value costs only itself. One in four shows that these are not the registers that the profile means.
    if (judged.withheld.size() >= 2 && 4 * judged.withheld.size() >= telling) {
        judged.misfit =
            fmt::format("{} of {} values are implausible: {}, {}", judged.withheld.size(), judged.readings.size(),
                        judged.withheld.begin()->second, judged.withheld.rbegin()->second);
        for (mapping::Reading& reading : judged.readings) {
            reading.value = {};
        }
    }
    return judged;
}

bool is_not_ready(const Part& part, const Range& read, const Registers& registers) {
    const Placed* power = part.find("ac_power");
    Lookup lookup{registers};
    return power != nullptr && power->polled() && power->map->not_ready && read.covers(*power->span) &&
           holds(*power->map->not_ready, power->origin, lookup) == true;
}

std::string withheld_notice(std::string_view subject, const Profile& profile, std::string_view what) {
    return fmt::format("{}: {}, which is implausible, and is withheld; check that the profile {} is the right one",
                       subject, what, profile.name);
}

std::string misfit_notice(int address, const Profile& profile, std::string_view why) {
    return fmt::format("the device at address {} does not fit the profile {}, so its values are withheld: {}; "
                       "\"pvgate scan PORT --protocol modbus\" looks for the right profile",
                       address, profile.name, why);
}

} // namespace protocols::profile
