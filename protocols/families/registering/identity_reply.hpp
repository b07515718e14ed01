// The identity reply of the registering protocols: a phase count, then fields of text.
#pragma once

#include "protocols/contract/driver.hpp"

namespace protocols::registering {

struct TextField {
    Point point;
    std::size_t offset;
    std::size_t size;
    int decimals = 0; ///< for a point that is a number
};

/// Blank fields are unknown. Nothing if the reply is too short for the last field.
inline std::optional<Readings> identity_readings(std::span<const TextField> fields, ByteView data) {
    if (data.size() < fields.back().offset + fields.back().size) {
        return std::nullopt;
    }
    // A SolaX sends the count in binary, the others as a digit.
    const int phases = data[0] & 0x0F;
    Readings readings{{"phases", phases == 1 || phases == 3 ? Value{Decimal{phases}} : Value{}}};
    for (const TextField& field : fields) {
        const std::string text = text_field(data.subspan(field.offset, field.size));
        Value value;
        if (field.point.kind() == mapping::Kind::text && !text.empty()) {
            value = text;
        } else if (const auto number = Decimal::parse(text); number > Decimal{}) {
            value = number.value_or(Decimal{}) * Decimal{1, field.decimals};
        }
        readings.push_back({field.point, value});
    }
    return readings;
}

} // namespace protocols::registering
