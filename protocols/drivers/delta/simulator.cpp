#include "protocols/drivers/delta/simulator.hpp"

#include "protocols/drivers/delta/delta.hpp"
#include "protocols/drivers/delta/layouts.hpp"
#include "protocols/families/addressed/simulated_unit.hpp"
#include "protocols/simulation/models.hpp"

#include <fmt/format.h>

namespace protocols::delta {
namespace {

using namespace std::chrono_literals;
using Output = Generator::Output;

struct Build {
    std::string_view key;
    std::size_t size; ///< of its readings
    std::uint8_t variant;
    std::string_view name; ///< empty if it refuses to give one
    double watts;
    int phases;
    int inputs;
};

constexpr auto builds = std::to_array<Build>({
    {"solivia-3.0-g4", 253, 105, "SOLIVIA 3.0 EU G4 TR", 3000, 1, 1},
    {"rpi-m6a", 158, 215, "", 6000, 3, 2},
    {"solivia-3.3-g3", 148, 19, "SOLIVIA 3.3 EU G3", 3300, 1, 1},
    {"si-2500", 141, 1, "SI 2500 DE,", 2500, 1, 1},
    {"si-3300", 147, 3, "SI 3300 DE,", 3300, 1, 1},
    {"si-5000", 159, 4, "SI 5000 DE,", 5000, 1, 2},
    {"solivia-20-tl", 155, 28, "SOLIVIA 20 TL", 20'000, 3, 2},
    {"rpi-h5", 163, 208, "RPI H5", 5000, 1, 1},
});

class Simulator : public addressed::SimulatedUnit {
public:
    Simulator(const Build& build, int index, const Sky& sky)
        : SimulatedUnit(dialect(), index, {sky, build.watts, build.watts * 9000 + index * 100'000},
                        {query(everything)}),
          build_(build), layout_(*layout_of(build.size)),
          serial_(fmt::format("{}{:06}", layout_.serial_size == 13 ? "O1R14C9" : "113287081301", 999'001 + index)) {}

private:
    [[nodiscard]] bool stays_awake() const override { return layout_.family == Family::g4; }

    std::optional<Reply> answer(const Frame& request, const Output& output) override {
        Frame reply{address(), acknowledged, request.control, request.function};
        if (command_of(request) == everything) {
            reply.data = readings(output);
        } else if (command_of(request) == identification && !build_.name.empty()) {
            reply.data = {6, build_.variant};
            append(reply.data, bytes_of(build_.name));
        } else if (command_of(request) == firmware) {
            reply.data = layout_.family == Family::g4 ? Bytes{1, 4, 2}
                         : build_.variant == 3        ? Bytes{1, 8}
                                                      : Bytes{8, 1};
        } else {
            reply.destination = refused;
        }
        return Reply{6ms, codec().encode(reply)};
    }

    [[nodiscard]] std::map<Point, double> numbers_of(const Output& output) const {
        const bool rpi = layout_.family == Family::rpi;
        std::map<Point, double> numbers{
            {Point{"ac_power"}, output.watts},
            {Point{"ac_frequency"}, output.hertz},
            {Point{"temperature"}, std::round(output.celsius)},
            {Point{"dc_side_temperature"}, std::round(output.celsius) + 2},
            {Point{"heat_sink_temperature"}, std::round(output.celsius) + 4},
            {Point{"insulation_resistance"}, 2200},
            {Point{"dc_link_voltage"}, 305},
            {Point{"energy_today"}, rpi ? std::floor(output.today_wh / 100) / 10 : output.today_wh / 1000},
            {Point{"energy_total"}, output.total_wh / 1000},
            {Point{"operating_hours"}, output.hours},
            {Point{"operating_time_today"}, output.awake ? mapping::to_seconds(output.awake_for) : 0},
        };
        for (int index = 0; index < build_.phases; ++index) {
            numbers[Point{"ac_voltage_l1"}.after(index)] =
                (output.grid_volts + index) * (build_.phases == 3 ? 1.732 : 1);
            numbers[Point{"ac_current_l1"}.after(index)] = output.watts / build_.phases / output.grid_volts;
            numbers[Point{"ac_power_l1"}.after(index)] = output.watts / build_.phases;
            numbers[Point{"ac_frequency_l1"}.after(index)] = output.hertz;
            numbers[Point{"reactive_power_l1"}.after(index)] = output.watts > 0 ? -178 : 0;
        }
        for (int index = 0; index < build_.inputs; ++index) {
            const mapping::PvInput input{index};
            numbers[input.voltage] = output.pv_volts;
            numbers[input.current] = output.pv_watts / build_.inputs / output.pv_volts;
            numbers[input.power] = output.pv_watts / build_.inputs;
        }
        if (layout_.family == Family::g4) {
            // It sends only those of its phases.
            numbers.erase("ac_power");
        }
        return numbers;
    }

    [[nodiscard]] Bytes readings(const Output& output) const {
        Bytes data = bytes_of("EOE46010287" + serial_ + "1301");
        data.resize(layout_.size);
        const auto numbers = numbers_of(output);
        for (const Field& field : layout_.fields) {
            if (const auto found = numbers.find(field.point); found != numbers.end()) {
                const double count = found->second / field.step.to_double() * static_cast<double>(field.per);
                Bytes word;
                append_scaled(word, field.point.is_counter() ? std::floor(count + 1e-6) : count, 0, field.size);
                std::ranges::copy(word, data.begin() + static_cast<std::ptrdiff_t>(field.offset));
            }
        }
        const auto status = std::span{data}.subspan(layout_.status_offset);
        if (layout_.family == Family::solivia) {
            status[output.watts > 0 ? 3 : 1] = output.watts > 0 ? 0x08 : 0x11;
        } else if (layout_.family == Family::g4) {
            status[3] = output.awake ? 0 : 0x04;
            status[6] = output.watts > 0 ? 0 : 0x10;
        } else {
            status[5] = output.watts > 0 ? 0 : 0x06;
        }
        return data;
    }

    const Build& build_;
    const Layout& layout_;
    std::string serial_;
};

} // namespace

void add_simulator(Protocol& protocol) { simulate_with<Simulator>(protocol, builds); }

} // namespace protocols::delta
