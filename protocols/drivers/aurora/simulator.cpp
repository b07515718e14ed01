#include "protocols/drivers/aurora/simulator.hpp"

#include "protocols/drivers/aurora/aurora.hpp"
#include "protocols/families/addressed/simulated_unit.hpp"
#include "protocols/simulation/models.hpp"

#include <bit>
#include <fmt/format.h>

namespace protocols::aurora {
namespace {

using namespace std::chrono_literals;

struct Build {
    std::string_view key;
    double watts;
    std::string_view version; ///< empty for firmware before 1.0.9
    std::string_view part;
    int phases;
    int inputs;
    bool zeroes; ///< in place of refusing what it does not measure
};

constexpr auto builds = std::to_array<Build>({
    {"trio-27.6", 27'600, "YENN", "-3M22-", 3, 2, false},
    {"pvi-3.6", 3600, "3ENN", "-3G82-", 1, 2, false},
    {"pvi-2000", 2000, "", "-3G04-", 1, 1, true},
});

/// 2026-06-21 05:30, when the unit wakes.
constexpr std::int64_t clock_at_dawn = 835'335'000;

class Simulator : public addressed::SimulatedUnit {
public:
    Simulator(const Build& build, int index, const Sky& sky)
        : SimulatedUnit(dialect(), index, {sky, build.watts, build.watts * 9000 + index * 100'000},
                        {query(serial_number), query(version), query(state), query(measurement, 1),
                         query(measurement, 3), query(measurement, 23), query(energy, 0), query(energy, 5)}),
          build_(build), serial_(fmt::format("{:06}", 12'301 + index)) {}

private:
    std::optional<Reply> answer(const Frame& request, const Generator::Output& output) override {
        const std::uint8_t global = output.watts > 0 ? 6 : 1;
        Bytes data;
        if (request.function == serial_number || request.function == part_number) {
            data = bytes_of(request.function == serial_number ? std::string_view{serial_} : build_.part);
        } else if (const auto word = word_for(request.function, request.data.at(0), output)) {
            data = {good, global};
            append_big_endian(data, *word, 4);
        } else {
            const bool known = request.function == measurement || request.function == energy;
            data = {known ? no_such_variable : unknown_command, global, 0, 0, 0, 0};
        }
        return Reply{12ms, codec().encode({addressed::unnamed, 0, 0, 0, data})};
    }

    [[nodiscard]] std::optional<std::int64_t> word_for(std::uint8_t command, int parameter,
                                                       const Generator::Output& output) const {
        switch (command) {
        case state:
            // At dusk its inputs are low, and it says so with an alarm.
            return output.watts > 0 ? 0x02020200 : 0x00070701;
        case version:
            return build_.version.empty() ? std::nullopt : std::optional{big_endian(bytes_of(build_.version))};
        case firmware:
            return big_endian(bytes_of("C357"));
        case manufactured:
            return big_endian(bytes_of("0412"));
        case clock:
            return clock_at_dawn + mapping::whole_seconds(output.awake_for);
        case running_time:
            return std::llround((output.hours + (parameter == 0 ? 700 : 0)) * 3600);
        case energy:
            return energy_of(parameter, output);
        case measurement: {
            const auto number = measure(parameter, output);
            return number || build_.zeroes
                       ? std::optional{std::bit_cast<std::uint32_t>(static_cast<float>(number.value_or(0)))}
                       : std::nullopt;
        }
        default:
            return std::nullopt;
        }
    }

    [[nodiscard]] std::optional<std::int64_t> energy_of(int period, const Generator::Output& output) const {
        const std::map<int, double> earlier_hours{{0, 0}, {1, 15}, {3, 90}, {4, 600}, {6, 4000}};
        if (period == 5) {
            return std::llround(output.total_wh);
        }
        return earlier_hours.contains(period)
                   ? std::optional{std::llround(output.today_wh + earlier_hours.at(period) * build_.watts)}
                   : std::nullopt;
    }

    [[nodiscard]] std::optional<double> measure(int number, const Generator::Output& output) const {
        const double amperes = output.watts / output.grid_volts / build_.phases;
        const double pv_volts = output.pv_volts * (build_.phases == 3 ? 2 : 1);
        const double pv_watts = output.pv_watts / build_.inputs;
        const double second = build_.inputs - 1;
        switch (number) {
        case 1:
        case 32:
            return output.grid_volts;
        case 2:
            return amperes;
        case 3:
            return output.watts;
        case 4:
            return output.hertz;
        case 5:
            return pv_volts + 90;
        case 6:
        case 7:
            return (number - 6) * 0.012;
        case 8:
        case 9:
            return pv_watts * (number == 8 ? 1 : second);
        case 21:
        case 22:
            return output.celsius - 2 * (number - 21);
        case 23:
        case 26:
            return pv_volts * (number == 23 ? 1 : second);
        case 25:
        case 27:
            // The current reads high, which shows at low load.
            return (pv_watts / pv_volts + 0.1) * (number == 25 ? 1 : second);
        case 30:
            return 3.031;
        case 34:
        case 35:
            return number == 34 ? build_.watts * 1.08 : peak_watts();
        default:
            return build_.phases == 3 ? measure_phase(number, amperes, output) : std::nullopt;
        }
    }

    static std::optional<double> measure_phase(int number, double amperes, const Generator::Output& output) {
        if (number >= 39 && number <= 44) {
            return number < 42 ? amperes : output.hertz;
        }
        constexpr std::array<double, 3> offsets{0, 0.8, -0.8};
        return number >= 61 && number <= 63
                   ? std::optional{output.grid_volts + offsets.at(static_cast<std::size_t>(number - 61))}
                   : std::nullopt;
    }

    const Build& build_;
    std::string serial_;
};

} // namespace

void add_simulator(Protocol& protocol) { simulate_with<Simulator>(protocol, builds); }

} // namespace protocols::aurora
