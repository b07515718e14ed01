#include "protocols/drivers/solarmax/simulator.hpp"

#include "protocols/drivers/solarmax/solarmax.hpp"
#include "protocols/families/addressed/simulated_unit.hpp"
#include "protocols/simulation/models.hpp"

#include <fmt/format.h>

namespace protocols::solarmax {
namespace {

using namespace std::chrono_literals;
using Answers = std::map<std::string, double, std::less<>>;

struct Build {
    std::string_view key;
    int type;
    double watts;
    int phases;
    int trackers; ///< that have keys of their own
    bool has_serial;
};

constexpr auto builds = std::to_array<Build>({
    {"4200s", 20'030, 4200, 1, 0, true},
    {"10mt2", 20'210, 10'000, 3, 2, true},
    {"2500sp", 11'015, 2500, 1, 1, true},
    {"3000c", 3010, 2750, 1, 0, false},
});

/// What fits between the bars of one frame.
constexpr std::size_t longest_text = 239;

class Simulator : public addressed::SimulatedUnit {
public:
    Simulator(const Build& build, int index, const Sky& sky)
        : SimulatedUnit(dialect(), index, {sky, build.watts, build.watts * 9000 + index * 100'000},
                        {query("TYP;DIN"), query("PAC;KHR;KT0;KDY;UDC;IDC;UD01;IL1;UL1;TKK;SYS;TNF")}),
          build_(build), index_(index) {}

private:
    [[nodiscard]] bool is_for_us(const Frame& request) const override {
        return request.destination == address() || request.destination == broadcast;
    }

    std::optional<Reply> answer(const Frame& request, const Generator::Output& output) override {
        const Answers numbers = numbers_of(output);
        std::vector<std::string> items;
        for (const Entry& entry : entries_in(chars_of(request.data))) {
            if (const auto found = numbers.find(entry.key); found != numbers.end()) {
                items.push_back(
                    fmt::format("{}={:X}{}", entry.key, std::llround(found->second), entry.key == "SYS" ? ",0" : ""));
            }
        }
        const std::string text = chars_of(request.data).starts_with(read_port)
                                     ? fmt::format("{}{}", read_port, fmt::join(items, ";"))
                                     : "3E8:IPN";
        Reply reply{300ms, {}};
        for (std::size_t sent = 0; sent < text.size(); sent += longest_text) {
            const std::uint8_t control = sent + longest_text < text.size() ? continued : 0;
            append(reply.bytes,
                   codec().encode({address(), request.source, control, 0, bytes_of(text.substr(sent, longest_text))}));
        }
        return reply;
    }

    [[nodiscard]] Answers numbers_of(const Generator::Output& output) const {
        const double minutes = 330 + std::floor(mapping::to_seconds(output.awake_for) / 60);
        const double today = std::floor(output.today_wh / 1000);
        Answers numbers{
            {"TYP", build_.type},
            {"ADR", address()},
            {"SWV", 15},
            {"BDN", 1643},
            {"PIN", build_.trackers == 1 ? 0 : build_.watts * 2.2},
            {"SYS", output.watts > 0 ? 20'008 : 20'002},
            {"SAL", 0},
            {"PAC", output.watts * 2},
            {"PRL", output.watts / build_.watts / 1.1 * 100},
            {"UDC", output.pv_volts * 10},
            {"IDC", output.pv_watts / output.pv_volts * 100},
            {"TKK", output.celsius},
            {"KDY", std::floor(output.today_wh / 100)},
            {"KLD", std::floor(output.yesterday_wh / 100)},
            {"KT0", std::floor(output.total_wh / 1000)},
            {"KMT", today + build_.watts * 0.09},
            {"KLM", build_.watts * 0.13},
            {"KYR", today + build_.watts * 0.6},
            {"KLY", build_.watts},
            {"KHR", std::floor(output.hours)},
            {"CAC", 2736},
            {"DYR", 26},
            {"DMT", 6},
            {"DDY", 21},
            {"THR", std::floor(minutes / 60)},
            {"TMI", std::fmod(minutes, 60)},
        };
        if (build_.has_serial) {
            numbers.insert({{"DIN", 250'001 + index_}, {"TNF", output.hertz * 100}, {"PDC", output.pv_watts * 2}});
        } else {
            numbers.insert({"TNP", 1e6 / output.hertz});
        }
        for (int phase = 1; phase <= build_.phases; ++phase) {
            numbers[fmt::format("UL{}", phase)] = (output.grid_volts + phase - 1) * 10;
            numbers[fmt::format("IL{}", phase)] = output.watts / build_.phases / output.grid_volts * 100;
        }
        // A unit with one tracker answers for a second, with zeros.
        for (int tracker = 1; build_.trackers > 0 && tracker <= 2; ++tracker) {
            const double share = tracker <= build_.trackers ? 1.0 / build_.trackers : 0;
            numbers[fmt::format("UD0{}", tracker)] = share > 0 ? numbers["UDC"] : 0;
            numbers[fmt::format("ID0{}", tracker)] = numbers["IDC"] * share;
            numbers[fmt::format("PD0{}", tracker)] = output.pv_watts * 2 * share;
        }
        return numbers;
    }

    const Build& build_;
    int index_;
};

} // namespace

void add_simulator(Protocol& protocol) { simulate_with<Simulator>(protocol, builds); }

} // namespace protocols::solarmax
