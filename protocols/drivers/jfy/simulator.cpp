#include "protocols/drivers/jfy/simulator.hpp"

#include "protocols/drivers/jfy/codes.hpp"
#include "protocols/drivers/jfy/jfy.hpp"
#include "protocols/families/registering/simulated_unit.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>

namespace protocols::jfy {
namespace {

using namespace std::chrono_literals;

struct Model {
    std::string_view key;
    std::string_view name;
    std::size_t words;
    int phases;
    int inputs;
    int rated_watts;
    double steps_per_watt;
    double steps_per_hertz;
    std::uint64_t first_serial;
};

constexpr std::array<Model, 3> models{{
    {"jsi", "JSI-3000TL", 21, 1, 1, 3000, 1, 100, 1'513'000'000'001},
    {"suntwins", "SunTwins 5000TL", 24, 1, 2, 5000, 10, 100, 1'522'000'000'001},
    {"suntree", "SUNTREE 10000TL", 34, 3, 2, 10000, 1, 10, 58'100'000'000'001},
}};

Bytes padded(std::uint64_t serial) {
    Bytes bytes;
    append_text(bytes, std::to_string(serial), 16);
    return bytes;
}

class Inverter : public registering::SimulatedUnit {
public:
    Inverter(const Model& model, std::uint64_t serial, int index, const Sky& sky)
        : SimulatedUnit(dialect(), {padded(serial), 0x00, 0x00, 60ms, serial},
                        Generator{sky, static_cast<double>(model.rated_watts), 5'169'200.0 + 1'500'000 * index}),
          model_(model), serial_(serial) {}

private:
    std::optional<Bytes> answer(const Frame& request, const Generator::Output& output) override {
        if (request.control != control_read) {
            return std::nullopt;
        }
        Bytes data;
        switch (request.function) {
        case read_description:
            return description_by_length(model_.words);
        case read_settings_description:
            return Bytes{0x40, 0x41, 0x44, 0x45, 0x46, 0x47};
        case read_settings:
            for (const int word : {1500, 60, 1840, 2645, 4750, 5150}) {
                append_big_endian(data, word, 2);
            }
            return data;
        case read_live:
            for (const auto code : description_by_length(model_.words)) {
                append_scaled(data, word(code, output), 0);
            }
            return data;
        case read_identity:
            append_text(data,
                        fmt::format("{}{:>6}M1.01{:<16}{:<16}{:<16}3600", model_.phases, model_.rated_watts,
                                    model_.name, "JFY", serial_),
                        64);
            return data;
        default:
            return std::nullopt;
        }
    }

    void distort(const Frame& request, Bytes& wire) override {
        if (model_.phases == 3 && request.control == control_read && request.function == read_settings) {
            wire.erase(wire.end() - 6, wire.end() - 4);
        }
    }

    [[nodiscard]] double word(std::uint8_t code, const Generator::Output& output) const {
        const double total = std::floor(output.total_wh / 100);
        const double pv_steps = 10 * output.pv_watts / output.pv_volts / model_.inputs;
        switch (code) {
        case 0x00:
            return output.celsius * 10;
        case 0x01:
        case 0x02:
        case 0x40:
            return output.pv_volts * 10;
        case 0x04:
        case 0x05:
            return pv_steps;
        case 0x07:
        case 0x47:
            return std::floor(total / 0x10000);
        case 0x08:
        case 0x48:
            return std::fmod(total, 0x10000);
        case 0x4A:
            return model_.inputs == 1 ? std::floor(output.hours) : 0;
        case 0x0B:
        case 0x44:
            return output.watts * model_.steps_per_watt;
        case 0x0C:
        case 0x4C:
            return output.sun > 0.001 ? 1 : 0;
        case 0x0D:
            return std::floor((output.awake_for < 90min ? output.yesterday_wh : output.today_wh) / 10);
        case 0x41:
        case 0x81:
        case 0xC1:
            return std::hypot(10 * output.watts / output.grid_volts / model_.phases, 3);
        case 0x42:
        case 0x82:
        case 0xC2:
            return output.grid_volts * 10;
        case 0x43:
            return output.hertz * model_.steps_per_hertz;
        case 0x45:
            return 0xFFFF;
        default:
            return 0;
        }
    }

    const Model& model_;
    std::uint64_t serial_;
};

} // namespace

std::unique_ptr<SimulatedInverter> simulate(std::string_view model, int index, const Sky& sky) {
    const Model& chosen = *std::ranges::find(models, model, &Model::key);
    return std::make_unique<Inverter>(chosen, chosen.first_serial + static_cast<std::uint64_t>(index), index, sky);
}

} // namespace protocols::jfy
