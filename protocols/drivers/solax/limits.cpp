#include "protocols/drivers/solax/limits.hpp"

#include "mapping/core/text.hpp"

#include <fmt/format.h>

namespace protocols::solax {
namespace {

struct Order {
    Point lower;
    Point upper;
    bool may_meet = false; ///< the points of a curve may, but protection limits would leave no room to run in
};

// The fast and the slow limit on one side are in no order: the tighter one simply acts first. Nor are qu_range_v1 and
// qu_range_v4, which are amounts of reactive power in opposite directions.
constexpr auto orders = std::to_array<Order>({
    {"grid_voltage_min", "grid_voltage_max"},
    {"grid_voltage_min_slow", "grid_voltage_max_slow"},
    {"grid_voltage_min", "grid_voltage_max_slow"},
    {"grid_voltage_min_slow", "grid_voltage_max"},
    {"grid_voltage_min", "grid_voltage_10min_max"},
    {"grid_voltage_min_slow", "grid_voltage_10min_max"},
    {"grid_frequency_min", "grid_frequency_max"},
    {"grid_frequency_min_slow", "grid_frequency_max_slow"},
    {"grid_frequency_min", "grid_frequency_max_slow"},
    {"grid_frequency_min_slow", "grid_frequency_max"},
    {"power_factor_lower", "power_factor_upper", true},
    {"power_factor_power_low", "power_factor_power_high", true},
    {"qu_voltage_lower", "qu_voltage_upper", true},
    {"response_voltage_v2", "response_voltage_v3", true},
    {"response_voltage_v3", "response_voltage_v4", true},
    {"response_voltage_v2", "response_voltage_v4", true},
});

} // namespace

std::optional<std::string> contradiction(const Command& command, const Readings& settings) {
    const auto point = command.spec->readback();
    const auto wanted = number_in(command.value);
    if (!point || !wanted || wanted == number_in(settings, *point)) {
        return std::nullopt;
    }
    std::vector<std::string> demands;
    for (const Order& order : orders) {
        if (order.lower != *point && order.upper != *point) {
            continue;
        }
        const bool is_lower = order.lower == *point;
        const Point other = is_lower ? order.upper : order.lower;
        const auto limit = number_in(settings, other);
        // A limit that could not even be set, such as 0 V, is one that the grid code does not use.
        if (!limit || *limit < command.spec->argument.lowest) {
            continue;
        }
        if (*wanted == *limit ? !order.may_meet : (*wanted > *limit) == is_lower) {
            demands.push_back(fmt::format("{}{} {} ({})", order.may_meet ? "at or " : "", is_lower ? "below" : "above",
                                          other.name(), with_unit(other, *limit)));
        }
    }
    if (demands.empty()) {
        return std::nullopt;
    }
    return fmt::format("{} must be {}; change {} first", point->name(), mapping::join(demands, " and "),
                       demands.size() == 1 ? "that" : "those");
}

} // namespace protocols::solax
