#include "protocols/profile/layout.hpp"

#include "protocols/contract/naming.hpp"
#include "protocols/profile/chain.hpp"
#include "protocols/wire/modbus_frame.hpp"

#include <algorithm>

namespace protocols::profile {
namespace {

namespace quantity = mapping::quantity;

/// For floats: as fine as such devices measure.
int decimals_for(Point point) {
    const std::string_view unit = point.quantity().unit;
    if (unit == "h") {
        return 1;
    }
    return unit == "°C" || unit == "V" || unit == "W" || unit == "VA" || unit == "var" || unit == "Hz" ? 2 : 3;
}

const std::string* name_in(const Source& source, Decimal number) {
    const auto found = std::ranges::find_if(source.names, [&](const auto& entry) { return entry.first.has(number); });
    return found == source.names.end() ? nullptr : &found->second;
}

Value faults_in(const Source& source, Origin origin, Lookup& lookup) {
    const auto bits = bits_in(source.cell, origin, lookup);
    if (!bits) {
        return {};
    }
    mapping::Names list;
    for (const int bit : *bits) {
        const int number = bit + source.first_bit;
        const std::string* name = name_in(source, Decimal{number});
        add_fault(list, name != nullptr ? *name : (source.first_bit == 0 ? "bit_" : "code_") + std::to_string(number));
    }
    return list;
}

/// What a number stands for in a point that holds words, or in one whose numbers are looked up.
Value named(const Source& source, Point point, Decimal number) {
    const std::string* name = name_in(source, number);
    switch (point.kind()) {
    case mapping::Kind::choice:
        return name != nullptr ? Value{*name} : value_of(mapping::State::unknown);
    case mapping::Kind::list:
        if (name == nullptr) {
            return number == Decimal{} ? mapping::Names{} : mapping::Names{"code_" + number.str()};
        }
        return mapping::Names{*name};
    case mapping::Kind::text:
        return name != nullptr ? Value{*name} : source.names.empty() ? Value{number.str()} : Value{};
    default:
        return name != nullptr ? mapping::value_of(Decimal::parse(*name)) : source.names.empty() ? number : Value{};
    }
}

Value value_from(const Source& source, const Placed& field, Lookup& lookup) {
    if (holds(source.when, field.origin, lookup) != true) {
        return {};
    }
    if (is_known(source.constant)) {
        return source.constant;
    }
    if (source.by_bit) {
        return faults_in(source, field.origin, lookup);
    }
    Cell signed_cell;
    if (field.magnitude && source.cell.type == Type::acc32) {
        signed_cell = source.cell;
        signed_cell.type = Type::int32;
        signed_cell.unavailable = {0};
    }
    const bool as_signed = signed_cell.range.count > 0;
    Value value = value_in(as_signed ? signed_cell : source.cell, field.origin, lookup, decimals_for(field.point));
    const auto number = mapping::number_in(value);
    if (!number) {
        return value;
    }
    const bool negate = as_signed ? *number < Decimal{} : field.negated && *number != absurd;
    return named(source, field.point, negate ? Decimal{} - *number : *number);
}

bool is_of_another_phase(Point point) { return point.name().contains("_l2") || point.name().contains("_l3"); }

/// Phases and PV inputs that the device says it lacks read 0, which would pass for a measurement.
void drop_unfitted(const Map& map, Lookup& lookup, Part& part) {
    if (part.value("phases", lookup) == Value{Decimal{1}}) {
        std::erase_if(part.fields, [](const Placed& field) { return is_of_another_phase(field.point); });
    }
    const auto inputs = map.pv_inputs ? mapping::number_in(value_in(*map.pv_inputs, {}, lookup)) : std::nullopt;
    if (inputs >= Decimal{1} && inputs < Decimal{mapping::PvInput::most}) {
        const Point first = mapping::PvInput{static_cast<int>(inputs->to_integer())}.voltage;
        std::erase_if(part.fields,
                      [&](const Placed& field) { return field.point >= first && field.point <= Point{"pv9_power"}; });
    }
}

std::optional<Range> span_of(const std::vector<Source>& sources, Origin origin) {
    std::vector<Range> ranges;
    std::vector<Range> factors;
    for (const Source& source : sources) {
        add_ranges(source.when, origin, ranges);
        if (!is_known(source.constant)) {
            ranges.push_back(range_of(source.cell, origin));
        }
        if (const auto factor = factor_of(source.cell, origin)) {
            factors.push_back(*factor);
        }
    }
    if (ranges.empty()) {
        return std::nullopt;
    }
    Range all = ranges.front();
    for (const Range& range : ranges) {
        all = all.joined(range);
    }
    // The last modules of a long model are out of their scale factors' reach, and use those that came with the first.
    for (const Range& factor : factors) {
        all = origin.shift == 0 || all.joined(factor).count <= rtu::most_registers ? all.joined(factor) : all;
    }
    return all;
}

} // namespace

Placed::Placed(Point named, const std::vector<Source>& found_at, const Map* of, Origin from)
    : point(named), sources(&found_at), map(of), origin(from), span(span_of(found_at, from)) {}

Value Placed::value(Lookup& lookup) const {
    const int misses = lookup.misses;
    for (const Source& source : *sources) {
        // A later source must not stand in for one that has merely not been read.
        if (Value found = value_from(source, *this, lookup); is_known(found) || lookup.misses != misses) {
            return found;
        }
    }
    return {};
}

const Placed* Part::find(Point point) const {
    const auto found = std::ranges::find(fields, point, &Placed::point);
    return found == fields.end() ? nullptr : &*found;
}

Value Part::value(Point point, Lookup& lookup) const {
    const Placed* field = find(point);
    return field != nullptr ? field->value(lookup) : Value{};
}

void Layout::set_sign(bool export_positive) {
    for (Part& part : parts) {
        for (Placed& field : part.fields) {
            field.negated = export_positive && part.kind == mapping::DeviceKind::meter &&
                            field.point.info().quantity == &quantity::power;
        }
    }
}

void place(const Map& map, Origin origin, Lookup& lookup, Part& part, Layout& layout) {
    std::map<Point, const std::vector<Source>*> chosen;
    const auto overlay = [&](const std::vector<Field>& fields) {
        for (const Field& field : fields) {
            chosen[field.point] = &field.sources;
        }
    };
    overlay(map.fields);
    for (const Variant& variant : map.variants) {
        if (holds(variant.when, origin, lookup) == true) {
            overlay(variant.fields);
            if (!variant.warning.empty()) {
                layout.warnings.push_back(variant.warning);
            }
            layout.misfit = layout.misfit.empty() ? variant.misfit : layout.misfit;
        }
    }
    const int module = map.module_length > 0 ? (origin.shift - map.module_start) / map.module_length : 0;
    for (const auto& [first, sources] : chosen) {
        if (const Point point = first.after(3 * module); !sources->empty() && part.find(point) == nullptr) {
            part.fields.emplace_back(point, *sources, &map, origin);
        }
    }
    part.kind = part.kind ? part.kind : map.kind;
    if (map.limit && part.limit == nullptr) {
        part.limit = &*map.limit;
        part.limit_origin = origin;
    }
}

Layout layout_of(const Profile& profile, Lookup& lookup) {
    Layout layout;
    if (profile.models.empty()) {
        Part part;
        place(profile.map, {}, lookup, part, layout);
        layout.parts.push_back(std::move(part));
    } else {
        layout = walk_chain(profile, lookup);
    }
    for (Part& part : layout.parts) {
        drop_unfitted(profile.map, lookup, part);
    }
    return layout;
}

} // namespace protocols::profile
