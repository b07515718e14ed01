#include "gateway/grid/payload.hpp"

#include "mapping/core/text.hpp"

#include <charconv>
#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace gateway {
namespace {

using Json = nlohmann::json;

constexpr double largest_power = 100e6;

std::optional<double> number_in_text(std::string_view text) {
    text = mapping::trim(text);
    text.remove_prefix(text.starts_with('+') && !text.starts_with("+-") ? 1 : 0);
    double number = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    return error == std::errc{} && end == text.data() + text.size() ? std::optional{number} : std::nullopt;
}

const Json* child_of(const Json& json, std::string_view key) {
    if (json.is_array()) {
        const auto index = mapping::parse_integer(key).value_or(-1);
        return index >= 0 && index < std::ssize(json) ? &json[static_cast<std::size_t>(index)] : nullptr;
    }
    const auto found = json.find(key);
    return found == json.end() ? nullptr : &*found;
}

/// A key may have dots of its own, as OBIS codes do, so the longest that is there counts.
const Json* field_of(const Json& root, std::string_view path) {
    const Json* json = &root;
    for (std::size_t size = path.size(); size != std::string_view::npos && size > 0;) {
        const Json* child = child_of(*json, path.substr(0, size));
        if (child == nullptr) {
            size = path.rfind('.', size - 1);
        } else if (size == path.size()) {
            return child;
        } else {
            json = child;
            path.remove_prefix(size + 1);
            size = path.size();
        }
    }
    return nullptr;
}

std::expected<double, std::string> number_in_payload(std::string_view payload, const std::string& field) {
    std::optional<double> number;
    if (field.empty()) {
        number = number_in_text(payload);
    } else if (const Json root = Json::parse(payload, nullptr, false); root.is_discarded()) {
        return std::unexpected(mapping::quote(payload) + " is not JSON");
    } else if (const Json* json = field_of(root, field); json == nullptr) {
        return std::unexpected(fmt::format("{} has no field {}", mapping::quote(payload), mapping::quote(field)));
    } else if (json->is_number()) {
        number = json->get<double>();
    } else if (json->is_string()) {
        number = number_in_text(json->get_ref<const std::string&>());
    }
    if (number) {
        return *number;
    }
    if (!field.empty()) {
        return std::unexpected(fmt::format("the field {} holds no number", mapping::quote(field)));
    }
    return std::unexpected(mapping::quote(payload) + " is not a number" +
                           (mapping::trim(payload).starts_with('{') ? "; name the power with grid.mqtt.field" : ""));
}

} // namespace

std::expected<mapping::Decimal, std::string> grid_power_in(std::string_view payload, const GridTopic& source) {
    const auto number = number_in_payload(payload, source.field);
    if (!number) {
        return std::unexpected(number.error());
    }
    const double watts = *number * source.scale.to_double();
    const auto power = std::abs(watts) <= largest_power ? mapping::Decimal::from_double(watts, 2) : std::nullopt;
    if (!power) {
        return std::unexpected(fmt::format("{} W is no power that a site can have", watts));
    }
    return *power;
}

} // namespace gateway
