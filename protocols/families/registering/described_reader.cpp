#include "protocols/families/registering/described_reader.hpp"

#include "protocols/families/registering/identity_reply.hpp"

#include <algorithm>
#include <numeric>

namespace protocols::registering {
namespace {

constexpr auto identity_fields = std::to_array<TextField>({
    {"rated_power", 1, 6},
    {"firmware", 7, 5},
    {"model", 12, 16},
    {"manufacturer", 28, 16},
    {"serial", 44, 16},
    {"rated_pv_voltage", 60, 4, 1},
});

std::span<const TextField> fields_within(std::size_t size) {
    return {identity_fields.begin(),
            std::ranges::find_if(identity_fields, [&](const auto& field) { return field.offset + field.size > size; })};
}

/// How the whole inverter's value follows from those of its phases, where no code gives it.
struct Whole {
    enum class Rule : std::uint8_t { sum, first };
    Point point;
    Point first_phase;
    Rule rule;
};

using enum Whole::Rule;

constexpr auto wholes = std::to_array<Whole>({
    {"ac_power", "ac_power_l1", sum},
    {"energy_total", "energy_total_l1", sum},
    {"ac_frequency", "ac_frequency_l1", first},
    {"operating_hours", "operating_hours_l1", first},
    {"grid_connections", "grid_connections_l1", first},
    {"mode_code", "mode_code_l1", first},
    {"fault_temperature", "fault_temperature_l1", first},
    {"fault_residual_current", "fault_residual_current_l1", first},
    {"fault_bits", "fault_bits_l1", first}, // the bits of the others are added to it
});

std::optional<std::uint16_t> word_of(int code, ByteView description, ByteView data) {
    const auto index = static_cast<std::size_t>(std::ranges::find(description, code) - description.begin());
    return index < description.size()
               ? std::optional{static_cast<std::uint16_t>(big_endian(data.subspan(2 * index, 2)))}
               : std::nullopt;
}

Values decode(std::span<const Code> codes, ByteView description, ByteView data) {
    Values values;
    for (const Code& code : codes) {
        const auto word = word_of(code.code, description, data);
        const auto low = code.word == Word::high_half ? word_of(code.code + 1, description, data)
                                                      : std::optional<std::uint16_t>{0xFFFF};
        if (!word || !low) {
            continue;
        }
        Value value; // not measured
        if (code.word == Word::with_sign && *word != 0x7FFF && *word != 0x8000) {
            value = Decimal{static_cast<std::int16_t>(*word), code.decimals};
        } else if (code.word != Word::with_sign && (*word != 0xFFFF || *low != 0xFFFF)) {
            value = Decimal{code.word == Word::high_half ? std::int64_t{*word} << 16 | *low : *word, code.decimals};
        }
        values.try_emplace(code.point, value);
    }
    return values;
}

Value combine(Whole::Rule rule, const Value& a, const Value& b) {
    if (rule == first) {
        return a;
    }
    const auto one = number_in(a);
    const auto other = number_in(b);
    return one && other ? Value{*one + *other} : Value{};
}

void add_wholes(Values& values) {
    for (const Whole& whole : wholes) {
        if (!values.contains(whole.first_phase)) {
            continue;
        }
        Value value = values.at(whole.first_phase);
        bool alone = true;
        for (const Point phase : {whole.first_phase.after(1), whole.first_phase.after(2)}) {
            if (values.contains(phase)) {
                value = combine(whole.rule, value, values.at(phase));
                alone = false;
            }
        }
        // Phase R's code alone, with none for the whole, is the whole.
        if (values.try_emplace(whole.point, value).second && alone) {
            values.erase(whole.first_phase);
        }
    }
}

/// A fault of any phase is a fault of the inverter, whatever the inverter's own word says.
void gather_fault_bits(Values& values) {
    constexpr std::array<Point, 3> phases{"fault_bits_l1", "fault_bits_l2", "fault_bits_l3"};
    for (const Point phase : phases) {
        if (const auto bits = number_at(values, phase)) {
            const Decimal others = number_at(values, "fault_bits").value_or(Decimal{});
            values["fault_bits"] = Decimal{others.to_integer() | bits->to_integer()};
        }
    }
}

Readings readings_of(const Values& values) {
    Readings readings;
    for (const auto& [point, value] : values) {
        readings.push_back({point, value});
    }
    return readings;
}

} // namespace

std::optional<Decimal> number_at(const Values& values, Point point) {
    return values.contains(point) ? number_in(values.at(point)) : std::nullopt;
}

void forget_zero(Values& values, Point point) {
    if (number_at(values, point) == Decimal{}) {
        values[point] = {};
    }
}

Bytes cut_at_nuls(ByteView identity) {
    Bytes cut{identity.begin(), identity.end()};
    for (const TextField& field : fields_within(cut.size())) {
        const auto text = std::span{cut}.subspan(field.offset, field.size);
        std::fill(std::ranges::find(text, 0), text.end(), ' ');
    }
    return cut;
}

std::optional<Readings> DescribedReader::read(std::uint8_t function, ByteView data) {
    if (data.empty() || std::ranges::equal(data, std::array{nack})) {
        return std::nullopt;
    }
    if (function == dialect_.identity.function) {
        return identity(data);
    }
    if (function == dialect_.live.function) {
        return live(data);
    }
    if (function == dialect_.description->function) {
        describe(data);
        described_ = true;
        return Readings{};
    }
    if (!dialect_.settings.empty() && function == dialect_.settings.front().function) {
        settings_description_.assign(data.begin(), data.end());
        return Readings{};
    }
    return !dialect_.settings.empty() && function == dialect_.settings.back().function ? settings(data) : std::nullopt;
}

std::optional<Readings> DescribedReader::identity(ByteView data) const {
    return identity_readings(fields_within(book_.identity_size), data);
}

void DescribedReader::describe(ByteView description) {
    if (!std::ranges::equal(description, description_)) {
        description_.assign(description.begin(), description.end());
        points_ = points_for(description_);
    }
}

std::optional<Readings> DescribedReader::live(ByteView data) {
    if (!described_) {
        const auto layout =
            std::ranges::find(book_.layouts, data.size(), [](const Bytes& codes) { return 2 * codes.size(); });
        if (layout == book_.layouts.end() || !length_tells(data)) {
            return std::nullopt;
        }
        describe(*layout);
    }
    if (data.size() != 2 * description_.size()) {
        return std::nullopt;
    }
    Values values = live_values(description_, data);
    mend_live(values);
    return readings_of(values);
}

std::optional<Readings> DescribedReader::settings(ByteView data) {
    if (data.size() != 2 * settings_description_.size()) {
        return std::nullopt;
    }
    Values values = decode(book_.settings, settings_description_, data);
    mend_settings(values);
    return readings_of(values);
}

Values DescribedReader::live_values(ByteView description, ByteView data) const {
    Values values = decode(book_.live, description, data);
    add_wholes(values);
    gather_fault_bits(values);
    Readings mode;
    add_mode(mode, number_at(values, "mode_code"), book_.modes);
    for (const auto& [point, value] : mode) {
        values[point] = value;
    }
    const auto errors = number_at(values, "fault_bits");
    values["faults"] =
        errors ? Value{fault_list(static_cast<std::uint32_t>(errors->to_integer()), book_.faults)} : Value{};
    return values;
}

std::vector<Point> DescribedReader::points_for(ByteView description) const {
    std::vector<Point> points{"phases"};
    for (const auto& entry : live_values(description, Bytes(2 * description.size()))) {
        points.push_back(entry.first);
    }
    std::ranges::transform(fields_within(book_.identity_size), std::back_inserter(points), &TextField::point);
    std::ranges::transform(book_.settings, std::back_inserter(points), &Code::point);
    return points;
}

std::vector<Point> DescribedReader::all_points() const {
    Bytes every_code(256);
    std::iota(every_code.begin(), every_code.end(), 0);
    return points_for(every_code);
}

} // namespace protocols::registering
