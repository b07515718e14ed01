#include "protocols/drivers/comlynx/node_reader.hpp"

#include "protocols/drivers/comlynx/status.hpp"

#include <algorithm>
#include <set>

namespace protocols::comlynx {
namespace {

using mapping::State;

constexpr Decimal no_temperature_sensor{127};

} // namespace

const Parameter* NodeReader::find(ParameterId id) const {
    const auto found = std::ranges::find(parameters(), id, &Parameter::id);
    return found == parameters().end() ? nullptr : &*found;
}

std::vector<Point> NodeReader::points() const {
    std::set<Point> points{"mode",  "state",  "event",       "faults",      "manufacturer",
                           "model", "phases", "rated_power", "device_type", "device_subtype"};
    std::ranges::transform(parameters(), std::inserter(points, points.end()), &Parameter::point);
    return {points.begin(), points.end()};
}

Readings NodeReader::model_readings() const {
    return {{"manufacturer", "Danfoss"},
            {"model", std::string{name_of(model_)}},
            {"phases", Decimal{model_ == Model::unilynx || model_ == Model::dlx ? 1 : 3}}};
}

/// The latest event stays readable after the inverter has recovered, so it is a fault only while that is not running.
Value NodeReader::faults() const {
    if (running_ == true || (event_ == 0 && !failed_safe_)) {
        return mapping::Names{};
    }
    if (running_.has_value() && event_.value_or(0) != 0) {
        return mapping::Names{event_name(model_, event_.value_or(0))};
    }
    return failed_safe_ ? Value{mapping::Names{"fail_safe"}} : Value{};
}

Value NodeReader::measurement(const Parameter& parameter, std::optional<Decimal> number) {
    const auto unit = parameter.point.quantity().unit;
    if (!number || (unit == "°C" && *number == no_temperature_sensor)) {
        return {};
    }
    // Without a sensor these read 0, which is only a measurement once there has been another.
    if (unit.ends_with("/m²")) {
        has_irradiance_sensor_ = has_irradiance_sensor_ || *number != Decimal{};
        if (!has_irradiance_sensor_) {
            return {};
        }
    }
    if (parameter.point == Point{"rated_power"}) {
        has_nominal_power_ = *number > Decimal{};
        if (!has_nominal_power_) {
            return {};
        }
    }
    return *number * Decimal{1, parameter.decimals};
}

void NodeReader::read_piece(const Parameter& parameter, std::uint32_t raw, Readings& readings) {
    pieces_[parameter.id] = raw;
    Bytes text;
    for (const Parameter& piece : parameters()) {
        if (piece.point != parameter.point) {
            continue;
        }
        if (!pieces_.contains(piece.id)) {
            return;
        }
        append_big_endian(text, pieces_.at(piece.id), 4);
    }
    std::erase_if(pieces_, [&](const auto& piece) { return find(piece.first)->point == parameter.point; });
    const std::string whole = text_field(text);
    readings.push_back({parameter.point, whole.empty() ? Value{} : Value{whole}});
}

void NodeReader::read(const Parameter& parameter, const ParameterMessage& reply, Readings& readings) {
    const bool packed = reply.type == DataType::packed_bytes || reply.type == DataType::packed_words;
    const auto number =
        packed && !reply.failed && parameter.point.kind() == mapping::Kind::code ? Decimal{reply.raw} : reply.number();
    if (parameter.meaning == Meaning::text_piece && !reply.failed) {
        read_piece(parameter, reply.raw, readings);
        return;
    }
    if (!number) {
        read_nothing(parameter, readings);
        return;
    }
    const auto code = number->to_integer();
    if (parameter.meaning == Meaning::version) {
        readings.push_back({parameter.point, version_text(code)});
    } else if (parameter.meaning == Meaning::hardware) {
        const Hardware hardware = hardware_of(code);
        readings.push_back({parameter.point, hardware.name});
        if (hardware.rated_power && !has_nominal_power_) {
            readings.push_back({"rated_power", *hardware.rated_power});
        }
    } else {
        readings.push_back({parameter.point, measurement(parameter, number)});
    }
    if (parameter.meaning == Meaning::mode) {
        add_mode(readings, number, modes_of(model_));
        const Value& state = readings.back().value;
        running_ = state == value_of(State::producing) || state == value_of(State::throttled);
        failed_safe_ = state == value_of(State::fault);
        readings.push_back({"faults", faults()});
    } else if (parameter.meaning == Meaning::event) {
        event_ = code;
        readings.push_back({"event", event_name(model_, code)});
        readings.push_back({"faults", faults()});
    }
}

void NodeReader::read_nothing(const Parameter& parameter, Readings& readings) {
    if (parameter.point.group() != mapping::Group::live) {
        return;
    }
    readings.push_back({parameter.point, {}});
    if (parameter.meaning == Meaning::mode) {
        add_mode(readings, std::nullopt, {});
    } else if (parameter.meaning == Meaning::event) {
        event_.reset();
        readings.push_back({"event", {}});
    }
}

Readings node_readings(const NodeInformation& node) {
    return {{"serial", node.serial},
            {"product_number", node.product},
            {"device_type", Decimal{node.device_type}},
            {"device_subtype", Decimal{node.device_subtype}}};
}

std::optional<Model> model_in(const Notes& notes) {
    const auto found = notes.contains("model") ? notes.find("model") : notes.find("detected_model");
    return found == notes.end() ? std::nullopt : model_from_key(found->second);
}

Identity identity_of(Address address, const std::string& serial, const NodeReader& reader,
                     std::optional<Model> detected) {
    Identity identity{serial, "comlynx", address_text(address), {}, reader.points()};
    if (detected) {
        identity.notes["detected_model"] = model_keys().at(static_cast<std::size_t>(*detected));
    }
    return identity;
}

} // namespace protocols::comlynx
