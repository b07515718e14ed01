#include "protocols/drivers/jfy/reader.hpp"

#include "protocols/drivers/jfy/jfy.hpp"
#include "protocols/drivers/jfy/scales.hpp"

#include <algorithm>
#include <cctype>

namespace protocols::jfy {
namespace {

using registering::number_at;
using registering::Values;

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

/// The word that the tables have read as hundredths of a hertz.
std::optional<std::uint16_t> frequency_word(const Values& values, Point point) {
    const auto hertz = number_at(values, point);
    return hertz ? std::optional{static_cast<std::uint16_t>(hertz->in_steps_of(Decimal{1, 2}))} : std::nullopt;
}

void scale_frequencies(Values& values, Scales& scales) {
    constexpr std::array<Point, 6> of_a_grid{"ac_frequency",    "ac_frequency_l1",    "ac_frequency_l2",
                                             "ac_frequency_l3", "grid_frequency_min", "grid_frequency_max"};
    // These may be anything, so they say nothing of the scale.
    constexpr std::array<Point, 3> at_a_fault{"fault_frequency_l1", "fault_frequency_l2", "fault_frequency_l3"};
    std::vector<std::uint16_t> words;
    words.reserve(of_a_grid.size());
    for (const Point point : of_a_grid) {
        words.push_back(frequency_word(values, point).value_or(0));
    }
    scales.learn_frequency(words);
    for (const Point point : of_a_grid) {
        if (const auto word = frequency_word(values, point)) {
            values[point] = scales.frequency(*word);
        }
    }
    for (const Point point : at_a_fault) {
        if (const auto word = frequency_word(values, point)) {
            values[point] = scales.fault_frequency(*word);
        }
    }
}

class Reader : public registering::DescribedReader {
public:
    Reader() : DescribedReader(dialect(), code_book()) {}

    [[nodiscard]] Notes notes() const override { return scales_.notes(); }
    void adopt(const Notes& notes) override { scales_.adopt(notes); }
    [[nodiscard]] std::string advice() const override { return scales_.advice(); }

private:
    [[nodiscard]] std::optional<Readings> identity(ByteView data) const override {
        auto readings = DescribedReader::identity(data);
        // Some units keep dates in the field for the manufacturer.
        for (auto& [point, value] : readings ? std::span{*readings} : std::span<mapping::Reading>{}) {
            if (point == Point{"manufacturer"} &&
                std::ranges::none_of(mapping::text_of(value), [](unsigned char c) { return std::isalpha(c) != 0; })) {
                value = "JFY";
            }
        }
        return readings;
    }

    void mend_live(Values& values) override {
        scale_frequencies(values, scales_);
        scale_power(values, scales_);
    }
    void mend_settings(Values& values) override { scale_frequencies(values, settings_scales_); }

    Scales scales_;
    Scales settings_scales_; ///< limits need not be in the unit of the measurement
};

} // namespace

const registering::CodeBook& code_book() {
    static const registering::CodeBook book{
        .live = registering::usual_codes({{0x00, 0xFF}}),
        .settings = registering::usual_setting_codes({{0x00, 0xFF}}),
        .layouts =
            {
                {0x00, 0x0D, 0x40, 0x41, 0x42, 0x43, 0x44, 0x45, 0x47, 0x48, 0x49,
                 0x4A, 0x4C, 0x78, 0x79, 0x7A, 0x7B, 0x7C, 0x7D, 0x7E, 0x7F},
                {0x00, 0x01, 0x02, 0x04, 0x05, 0x0D, 0x41, 0x42, 0x43, 0x44, 0x45, 0x47,
                 0x48, 0x49, 0x4A, 0x4C, 0x78, 0x79, 0x7A, 0x7B, 0x7C, 0x7D, 0x7E, 0x7F},
                {0x00, 0x01, 0x02, 0x03, 0x04, 0x05, 0x06, 0x07, 0x08, 0x09, 0x0A, 0x0B, 0x0C, 0x0D, 0x39, 0x3A, 0x3B,
                 0x3C, 0x3D, 0x3E, 0x3F, 0x41, 0x42, 0x43, 0x78, 0x79, 0x81, 0x82, 0xB8, 0xB9, 0xC1, 0xC2, 0xF8, 0xF9},
            },
    };
    return book;
}

std::unique_ptr<registering::UnitReader> make_reader() { return std::make_unique<Reader>(); }
std::vector<Point> all_points() { return Reader{}.all_points(); }

} // namespace protocols::jfy
