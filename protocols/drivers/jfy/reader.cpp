#include "protocols/drivers/jfy/reader.hpp"

#include "protocols/drivers/jfy/codes.hpp"
#include "protocols/drivers/jfy/jfy.hpp"
#include "protocols/drivers/jfy/scales.hpp"
#include "protocols/families/registering/identity_reply.hpp"

#include <algorithm>
#include <cctype>
#include <numeric>

namespace protocols::jfy {
namespace {

constexpr auto identity_fields = std::to_array<registering::TextField>({
    {"rated_power", 1, 6},
    {"firmware", 7, 5},
    {"model", 12, 16},
    {"manufacturer", 28, 16},
    {"serial", 44, 16},
    {"rated_pv_voltage", 60, 4, 1},
});

std::optional<Readings> identity_in(ByteView data) {
    auto readings = registering::identity_readings(identity_fields, data);
    // Some units keep dates in the field for the manufacturer.
    for (auto& [point, value] : readings ? std::span{*readings} : std::span<mapping::Reading>{}) {
        if (point == Point{"manufacturer"} &&
            std::ranges::none_of(mapping::text_of(value), [](unsigned char c) { return std::isalpha(c) != 0; })) {
            value = "JFY";
        }
    }
    return readings;
}

using Values = std::map<Point, Value>;

std::optional<std::uint16_t> word_of(int code, ByteView description, ByteView data) {
    const auto index = static_cast<std::size_t>(std::ranges::find(description, code) - description.begin());
    return index < description.size()
               ? std::optional{static_cast<std::uint16_t>(big_endian(data.subspan(2 * index, 2)))}
               : std::nullopt;
}

std::vector<std::uint16_t> frequency_words(std::span<const Code> codes, ByteView description, ByteView data) {
    std::vector<std::uint16_t> words;
    for (const Code& code : codes) {
        if (const auto word = code.word == Word::frequency ? word_of(code.code, description, data) : std::nullopt) {
            words.push_back(*word);
        }
    }
    return words;
}

/// Power is left in the unit's own steps.
Values decode(std::span<const Code> codes, ByteView description, ByteView data, Scales& scales) {
    scales.learn_frequency(frequency_words(codes, description, data));
    Values values;
    for (const Code& code : codes) {
        const auto word = word_of(code.code, description, data);
        const auto low = code.word == Word::high_half ? word_of(code.code + 1, description, data)
                                                      : std::optional<std::uint16_t>{0xFFFF};
        if (!word || !low) {
            continue;
        }
        Value value;
        if (code.word == Word::with_sign) {
            value =
                *word == 0x7FFF || *word == 0x8000 ? Value{} : Decimal{static_cast<std::int16_t>(*word), code.decimals};
        } else if (*word == 0xFFFF && *low == 0xFFFF) {
            value = {}; // not measured
        } else if (code.word == Word::frequency) {
            value = scales.frequency(*word);
        } else if (code.word == Word::fault_frequency) {
            value = scales.fault_frequency(*word);
        } else {
            value = Decimal{code.word == Word::high_half ? std::int64_t{*word} << 16 | *low : *word, code.decimals};
        }
        values.try_emplace(code.point, value);
    }
    return values;
}

Value combine(Whole::Rule rule, const Value& a, const Value& b) {
    const auto first = number_in(a);
    const auto second = number_in(b);
    if (rule == Whole::Rule::first) {
        return a;
    }
    return first && second ? Value{*first + *second} : Value{};
}

void add_wholes(Values& values) {
    for (const Whole& whole : wholes()) {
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

std::optional<Decimal> number_at(const Values& values, Point point) {
    return values.contains(point) ? number_in(values.at(point)) : std::nullopt;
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

struct Circuit {
    Point voltage;
    Point current;
};

/// The sum of voltage times current. Nothing without any, or where a voltage lacks its current: a part would mislead.
std::optional<double> volt_amperes(const Values& values, std::span<const Circuit> circuits) {
    std::optional<double> sum;
    for (const auto& [voltage, current] : circuits) {
        const auto volts = number_at(values, voltage);
        const auto amperes = number_at(values, current);
        if (volts && amperes) {
            sum = sum.value_or(0) + volts->to_double() * amperes->to_double();
        } else if (volts > Decimal{} || amperes > Decimal{}) {
            return std::nullopt;
        }
    }
    return sum;
}

/// What the power can be held against: the grid's side, or failing that the PV inputs, which is only a little more.
std::optional<double> yardstick(const Values& values) {
    constexpr std::array<Circuit, 3> phases{
        {{"ac_voltage_l1", "ac_current_l1"}, {"ac_voltage_l2", "ac_current_l2"}, {"ac_voltage_l3", "ac_current_l3"}}};
    std::vector<Circuit> inputs;
    for (int index = 0; index < mapping::PvInput::most; ++index) {
        const mapping::PvInput input{index};
        inputs.push_back({input.voltage, input.current});
    }
    const auto grid = volt_amperes(values, phases);
    return grid > 0 ? grid : std::max(grid, volt_amperes(values, inputs));
}

void scale_power(Values& values, Scales& scales) {
    const auto decimals =
        scales.power_decimals(number_at(values, "ac_power").value_or(Decimal{}).to_double(), yardstick(values));
    constexpr std::array<Point, 4> powers{"ac_power", "ac_power_l1", "ac_power_l2", "ac_power_l3"};
    for (const Point point : powers) {
        // Zero is zero on either scale.
        if (number_at(values, point) > Decimal{}) {
            values[point] = decimals ? Value{std::get<Decimal>(values[point]) * Decimal{1, *decimals}} : Value{};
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

Readings live_readings(ByteView description, ByteView data, Scales& scales) {
    Values values = decode(live_codes(), description, data, scales);
    add_wholes(values);
    gather_fault_bits(values);
    scale_power(values, scales);
    Readings readings = readings_of(values);
    add_mode(readings, number_in(readings, "mode_code"), modes());
    const auto errors = number_in(readings, "fault_bits");
    readings.push_back(
        {"faults",
         errors ? Value{fault_list(static_cast<std::uint32_t>(errors->to_integer()), fault_names())} : Value{}});
    return readings;
}

std::vector<Point> points_for(ByteView description) {
    Scales scales;
    std::vector<Point> points{"phases"};
    std::ranges::transform(live_readings(description, Bytes(2 * description.size()), scales),
                           std::back_inserter(points), &mapping::Reading::point);
    std::ranges::transform(identity_fields, std::back_inserter(points), &registering::TextField::point);
    std::ranges::transform(setting_codes(), std::back_inserter(points), &Code::point);
    return points;
}

class Reader : public registering::UnitReader {
public:
    std::optional<Readings> read(std::uint8_t function, ByteView data) override {
        if (data.empty()) {
            return std::nullopt;
        }
        switch (function) {
        case read_identity:
            return identity_in(data);
        case read_description:
            describe({data.begin(), data.end()});
            described_ = true;
            return Readings{};
        case read_settings_description:
            settings_description_.assign(data.begin(), data.end());
            return Readings{};
        case read_live:
            if (!described_ && data.size() != 2 * description_.size()) {
                guess(data.size());
            }
            return data.size() == 2 * description_.size() ? std::optional{live_readings(description_, data, scales_)}
                                                          : std::nullopt;
        case read_settings:
            if (data.size() != 2 * settings_description_.size()) {
                return std::nullopt;
            }
            return readings_of(decode(setting_codes(), settings_description_, data, settings_scales_));
        default:
            return std::nullopt;
        }
    }

    [[nodiscard]] std::vector<Point> points() const override { return points_; }
    [[nodiscard]] Notes notes() const override { return scales_.notes(); }
    void adopt(const Notes& notes) override { scales_.adopt(notes); }
    [[nodiscard]] std::string advice() const override { return scales_.advice(); }

private:
    void describe(Bytes description) {
        description_ = std::move(description);
        points_ = points_for(description_);
    }

    void guess(std::size_t size) {
        if (Bytes likely = description_by_length(size / 2); 2 * likely.size() == size) {
            describe(std::move(likely));
        }
    }

    Bytes description_;
    bool described_ = false; ///< by the unit itself
    Bytes settings_description_;
    std::vector<Point> points_;
    Scales scales_;
    Scales settings_scales_; ///< limits need not be in the unit of the measurement
};

} // namespace

std::unique_ptr<registering::UnitReader> make_reader() { return std::make_unique<Reader>(); }

std::vector<Point> all_points() {
    Bytes every_code(256);
    std::iota(every_code.begin(), every_code.end(), 0);
    return points_for(every_code);
}

} // namespace protocols::jfy
