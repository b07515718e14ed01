#include "protocols/drivers/solax/simulator.hpp"

#include "protocols/drivers/solax/points.hpp"
#include "protocols/drivers/solax/solax.hpp"
#include "protocols/families/registering/simulated_unit.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>

namespace protocols::solax {
namespace {

using namespace std::chrono_literals;

/// As an X1 Mini left the factory for Germany, and a checking time.
constexpr std::array<std::uint16_t, 35> factory_settings{
    480, 60,  1035, 2875, 4750, 5150, 900,  2530, 1840, 2875, 4750, 5150, 1, 0x0064, 0x645F, 0x3264, 0, 5020,
    5,   103, 97,   100,  1000, 2200, 2500, 2650, 44,   44,   0,    0,    0, 0,      3,      0,      60};

Bytes offer_of(bool mini, const std::string& serial) {
    Bytes offer;
    append_text(offer, mini ? dialect().placeholder : serial, 14);
    return offer;
}

class X1 : public registering::SimulatedUnit {
public:
    X1(bool mini, const std::string& serial, int index, const Sky& sky)
        : SimulatedUnit(dialect(), {offer_of(mini, serial), 0x00FF, 0x0100, mini ? 40ms : 45ms + 3ms * (index % 100)},
                        Generator{sky, mini ? 1500.0 : 3600.0, 2'398'300.0 + 100'000 * index}),
          mini_(mini) {
        for (const auto word : factory_settings) {
            append_big_endian(settings_, word, 2);
        }
        settings_.resize(mini ? 68 : 70);
        identity_.push_back(1);
        append_text(identity_, mini ? "" : "003600", 6, '\0');
        append_text(identity_, "V1.00", 5);
        append_text(identity_, mini ? "" : "X1-Boost", 14);
        append_text(identity_, "solax", 14);
        append_text(identity_, serial, 14);
        append_text(identity_, "3600", 4);
    }

private:
    std::optional<Bytes> answer(const Frame& request, const Generator::Output& output) override {
        if (request.control != control_read) {
            return Bytes{obey(request) ? registering::ack : registering::nack};
        }
        switch (request.function) {
        case read_live:
            return live(output);
        case read_identity:
            return identity_;
        case read_settings:
            return settings_;
        default:
            return std::nullopt;
        }
    }

    [[nodiscard]] Bytes live(const Generator::Output& output) const {
        const bool waking = output.awake_for < 2min;
        const double inputs = mini_ ? 1 : 2;
        const double pv_amperes = output.pv_watts / output.pv_volts / inputs;
        Bytes data;
        append_scaled(data, output.celsius, 0);
        append_scaled(data, std::floor(output.today_wh / 100), 0);
        for (const double value : {output.pv_volts, mini_ ? 0 : output.pv_volts, pv_amperes, mini_ ? 0 : pv_amperes,
                                   output.watts / output.grid_volts, output.grid_volts}) {
            append_scaled(data, value, 1);
        }
        append_scaled(data, output.hertz, 2);
        append_scaled(data, output.watts, 0);
        append_big_endian(data, 0xFFFF, 2);
        append_scaled(data, waking ? 0 : std::floor(output.total_wh / 100), 0, 4);
        append_scaled(data, waking ? 0 : std::floor(output.hours), 0, 4);
        append_big_endian(data, output.sun > 0.001 ? 2 : 0, 2);
        data.resize(mini_ ? 50 : 52);
        if (!mini_) {
            append_big_endian(data, 138, 2);
            append_big_endian(data, 222, 2);
        }
        return data;
    }

    bool obey(const Frame& request) {
        const auto spec = std::ranges::find_if(dialect().commands, [&](const CommandSpec& known) {
            return known.control == request.control && known.function == request.function;
        });
        if (spec == dialect().commands.end() ||
            request.data.size() != (spec->argument.size == 1 ? 2 : spec->argument.size)) {
            return false;
        }
        if (spec->name == "power_limit") {
            if (big_endian(request.data) > 100) {
                return false;
            }
            generator().set_limit(big_endian(request.data));
        }
        if (spec->argument.type == Argument::Type::text) {
            constexpr std::array<int, 3> serial_model_maker{40, 12, 26};
            std::ranges::copy(request.data, identity_.begin() + serial_model_maker.at(request.function - 0x0FU));
        }
        const auto point = spec->name == "grid_code" ? Point{"grid_code_number"} : spec->readback();
        const auto field = std::ranges::find(settings_fields(), point, &Field::point);
        if (field != settings_fields().end() && field->offset < settings_.size()) {
            std::ranges::copy(request.data, settings_.begin() + static_cast<int>(field->offset));
        }
        return true;
    }

    bool mini_;
    Bytes identity_;
    Bytes settings_;
};

} // namespace

std::unique_ptr<SimulatedInverter> simulate(std::string_view model, int index, const Sky& sky) {
    const bool mini = model == "x1-mini";
    return std::make_unique<X1>(mini, fmt::format("{}AA{:06}", mini ? "XMU152" : "XB3362", index + 1), index, sky);
}

} // namespace protocols::solax
