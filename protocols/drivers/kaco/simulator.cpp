#include "protocols/drivers/kaco/simulator.hpp"

#include "protocols/drivers/kaco/kaco.hpp"
#include "protocols/families/addressed/simulated_unit.hpp"
#include "protocols/simulation/models.hpp"

#include <fmt/format.h>

namespace protocols::kaco {
namespace {

using namespace std::chrono_literals;
using Output = Generator::Output;

enum class Format : std::uint8_t { standard, old_xp, in_parts, generic };

struct Build {
    std::string_view key;
    Format format;
    std::string_view type;
    double watts;
    int total_step = 0; ///< in Wh; 0 if it has no counters
    int elements = 0;
};

constexpr auto builds = std::to_array<Build>({
    {"6400xi", Format::standard, "6400xi", 6400, 1000},
    {"blueplanet-8.6", Format::generic, "086L32", 8600, 1, 20},
    {"5002xi", Format::standard, "5002xi", 5000, 100},
    {"powador-39", Format::generic, "390TL", 33'300, 0, 23},
    {"blueplanet-50", Format::generic, "50kH3P", 50'000, 1, 16},
    {"blueplanet-87", Format::generic, "87N13", 87'000, 1, 17},
    {"30000xi", Format::in_parts, "10k", 30'000},
    {"xp100", Format::old_xp, "100k", 100'000},
});

std::string with_sum(const std::string& line) { return line + static_cast<char>(byte_sum(bytes_of(line)) & 0xFF); }

std::string with_crc(const std::string& line) { return fmt::format("{}{:04X}", line, crc_x25(bytes_of(line))); }

std::string time_text(double minutes, bool padded) {
    const auto whole = static_cast<std::int64_t>(minutes);
    return padded ? fmt::format("{:06}:{:02}", whole / 60, whole % 60)
                  : fmt::format("{:6}:{:02}", whole / 60, whole % 60);
}

std::vector<addressed::Query> logger_of(const Build& build) {
    if (build.format == Format::in_parts) {
        return {query(measurements), query('1'), query('2'), query('3')};
    }
    if (build.format == Format::generic) {
        return {query(serial_number), query(measurements), query(counters)};
    }
    return {query(measurements), query(counters)};
}

class Simulator : public addressed::SimulatedUnit {
public:
    Simulator(const Build& build, int index, const Sky& sky)
        : SimulatedUnit(dialect(), index, {sky, build.watts, build.watts * 900 + index * 100'000}, logger_of(build)),
          build_(build), index_(index) {}

private:
    [[nodiscard]] bool stays_awake() const override { return build_.key.starts_with("blueplanet"); }

    std::optional<Reply> answer(const Frame& request, const Output& output) override {
        const std::string line = line_for(static_cast<char>(request.function), output);
        // Replies begin after 40 to 430 ms.
        return line.empty() ? std::nullopt
                            : std::optional{Reply{40ms + 130ms * (replies_++ % 4), bytes_of("\n" + line + "\r")}};
    }

    [[nodiscard]] std::string header(char letter) const { return fmt::format("*{:02}{}", address(), letter); }

    [[nodiscard]] std::string line_for(char letter, const Output& output) const {
        const bool is_generic = build_.format == Format::generic;
        if (build_.format == Format::in_parts) {
            const bool part = letter >= first_part && letter <= counters;
            return part ? standard_line(letter, output) : letter == measurements ? header(in_parts) : "";
        }
        switch (letter) {
        case measurements:
            return is_generic ? generic_line(output) : standard_line(letter, output);
        case counters:
            return build_.total_step == 0 ? "" : counters_line(output);
        case firmware:
            return build_.total_step == 0 ? "" : header(letter) + (is_generic ? " ARM V6.53 D6A5" : " K222.36DE 6817");
        case type_name:
            return with_sum(fmt::format("{} {} ", header(letter), build_.type));
        case serial_number:
            return is_generic ? with_crc(fmt::format("{} {}01{:06} ", header(letter), build_.type, 999'001 + index_))
                              : "";
        default:
            return "";
        }
    }

    [[nodiscard]] static int status(const Output& output) { return !output.awake ? 15 : output.watts > 0 ? 4 : 6; }

    [[nodiscard]] std::string standard_line(char letter, const Output& output) const {
        const double share = build_.format == Format::in_parts ? 1.0 / 3 : 1;
        const double pv_volts = output.pv_volts + 130;
        const double pv_watts = output.pv_watts * share;
        // At low load the grid current reads high.
        const double amperes = output.watts * share / output.grid_volts + (output.watts > 0 ? 0.4 : 0);
        if (build_.format == Format::old_xp) {
            return with_sum(fmt::format(
                       "{} {:03} {:5.1f} {:06.2f} {:06.0f} {:5.1f} {:06.2f} {:06.0f} {:2.0f} {:07.0f} ", header(letter),
                       output.watts > 0 ? 35 : 2, pv_volts, pv_watts / pv_volts, pv_watts, output.grid_volts * 1.732,
                       amperes / 3, output.watts, output.celsius, output.today_wh)) +
                   fmt::format(" {:6} {:09.0f}", build_.type, std::floor(output.total_wh / 1000));
        }
        const bool part = build_.format == Format::in_parts;
        return with_sum(fmt::format("{} {:3} {:5.1f} {:5.2f} {:{}.0f} {:5.1f} {:5.2f} {:{}.0f} {:{}.0f} {:6.0f} ",
                                    header(letter), status(output), pv_volts, pv_watts / pv_volts, pv_watts,
                                    part ? 6 : 5, output.grid_volts, amperes, output.watts * share, part ? 6 : 5,
                                    output.celsius, part ? 2 : 3, output.today_wh * share)) +
               fmt::format(" {}{}", build_.type, part ? std::string{letter} : "");
    }

    [[nodiscard]] std::string generic_line(const Output& output) const {
        std::string line = fmt::format("{} {} {} {}", header(generic), build_.elements, build_.type, status(output));
        const int inputs = build_.elements < 20 ? 1 : (build_.elements - 14) / 3;
        const double pv_volts = 2 * output.pv_volts;
        for (int input = 0; input < inputs; ++input) {
            line += fmt::format(" {:6.1f} {:5.2f}", pv_volts, output.pv_watts / inputs / pv_volts);
            line += inputs > 1 ? fmt::format(" {:5.0f}", output.pv_watts / inputs) : "";
        }
        for (int phase = 0; phase < 3; ++phase) {
            line += fmt::format(" {:6.1f} {:5.2f}", output.grid_volts + phase, output.watts / 3 / output.grid_volts);
        }
        line += fmt::format(" {:5.0f}", output.pv_watts);
        line += build_.elements == 17 ? fmt::format(" {:7.1f} {:5.2f}", output.watts, output.hertz)
                                      : fmt::format(" {:5.0f}", output.watts);
        return with_crc(fmt::format("{} {} {:5.1f} {:6.0f} ", line, build_.elements == 16 ? "0.957c" : "1.000",
                                    output.celsius, output.today_wh));
    }

    [[nodiscard]] std::string counters_line(const Output& output) const {
        const bool padded = build_.format == Format::generic;
        const double total = std::floor(output.total_wh / build_.total_step);
        const std::string time = time_text(output.hours * 60, padded);
        return fmt::format("{0}{1:{2}.0f} {3:6.0f} {4:6.0f} {4:6.0f} {5} {6} {6}",
                           build_.total_step == 1000 ? "" : header(counters) + " ", peak_watts(), padded ? 5 : 6,
                           output.today_wh, total, time_text(mapping::to_seconds(output.awake_for) / 60, padded), time);
    }

    const Build& build_;
    int index_;
    unsigned replies_ = 0;
};

} // namespace

void add_simulator(Protocol& protocol) { simulate_with<Simulator>(protocol, builds); }

} // namespace protocols::kaco
