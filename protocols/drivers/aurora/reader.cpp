#include "protocols/drivers/aurora/reader.hpp"

#include "protocols/drivers/aurora/status.hpp"
#include "protocols/drivers/aurora/variables.hpp"
#include "protocols/families/addressed/fittings.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <set>

namespace protocols::aurora {
namespace {

using addressed::Understood;

constexpr std::uint8_t grid_voltage = 1;
constexpr std::uint8_t voltage_of_l2 = 62;
/// No power stage has such a state, and a stray float begins with more.
constexpr std::uint8_t beyond_states = 60;

std::string clock_text(std::uint32_t seconds) {
    using namespace std::chrono;
    const year_month_day date{sys_days{January / 1 / 2000} + days{seconds / 86'400}};
    return fmt::format("{}-{:02}-{:02} {:02}:{:02}:{:02}", int{date.year()}, unsigned{date.month()},
                       unsigned{date.day()}, seconds / 3600 % 24, seconds / 60 % 60, seconds % 60);
}

class Reader : public addressed::UnitReader {
public:
    Understood read(const Frame* request, const Frame& reply) override {
        if (request == nullptr || reply.data.size() != 6) {
            return {};
        }
        if (is_text_reply(reply.data)) {
            return read_text(request->function, reply.data);
        }
        if (reply.data[0] != good) {
            return read_refusal(*request, reply.data[0]);
        }
        const Variable* variable = variable_of(*request);
        const ByteView data = ByteView{reply.data}.last(4);
        return variable != nullptr ? read_variable(*variable, data)
                                   : read_other(request->function, reply.data[1], data);
    }

    [[nodiscard]] std::optional<std::string> serial() const override {
        if (!serial_.empty()) {
            return text_field(serial_);
        }
        // One refusal may be another unit's late reply.
        return serial_refusals_ > 1 ? std::optional{std::string{}} : std::nullopt;
    }

    [[nodiscard]] std::optional<addressed::Query> next_question() const override {
        if (!serial()) {
            return query(serial_number);
        }
        for (const Read command : {part_number, version}) {
            if (!answered_.contains(command)) {
                return query(command);
            }
        }
        // Where the model does not tell the phases, the voltage of L2 does, beside the grid's.
        if (phases_ == 0 && voltages_asked_ < 2) {
            return query(measurement, voltages_asked_ == 0 ? grid_voltage : voltage_of_l2);
        }
        return std::nullopt;
    }

    bool do_without_answer() override {
        const auto question = next_question();
        if (!question || question->function == serial_number) {
            return false;
        }
        note_answered(question->function);
        return true;
    }

    [[nodiscard]] std::vector<addressed::Item> items() const override {
        // The power ends its pass, so that it is passed on at once.
        std::vector<addressed::Item> items{{query(state), Tier::vital}};
        for (const Variable& variable : variables()) {
            if (!variable.three_phase || phases_ != 1) {
                items.push_back({query(variable.command, variable.parameter), variable.tier});
            }
        }
        items.insert(
            items.end(),
            {{query(firmware), Tier::identity}, {query(manufactured), Tier::identity}, {query(clock), Tier::logs}});
        return items;
    }

    [[nodiscard]] std::optional<Marker> marker() const override {
        if (!serial_.empty()) {
            return Marker{query(serial_number), serial_};
        }
        return part_.empty() ? std::nullopt : std::optional{Marker{query(part_number), part_}};
    }

private:
    void note_answered(std::uint8_t command) {
        answered_.insert(command);
        voltages_asked_ = std::min(voltages_asked_ + (command == measurement ? 1 : 0), 2);
    }

    Understood read_text(std::uint8_t command, const Bytes& text) {
        note_answered(command);
        (command == serial_number ? serial_ : part_) = text;
        return {.readings = {{command == serial_number ? Point{"serial"} : Point{"product_number"}, text_field(text)},
                             {"manufacturer", "Power-One"}}};
    }

    Understood read_refusal(const Frame& request, std::uint8_t transmission) {
        if (transmission != unknown_command && transmission != no_such_variable) {
            return Understood::failed();
        }
        serial_refusals_ += request.function == serial_number && serial_refusals_ < 2 ? 1 : 0;
        note_answered(request.function);
        if (phases_ == 0 && request.function == measurement && request.data.at(0) == voltage_of_l2) {
            phases_ = 1;
            return {.readings = {{"phases", Decimal{1}}}};
        }
        return {.verdict = addressed::Verdict::lacking};
    }

    Understood read_variable(const Variable& variable, ByteView data) {
        note_answered(variable.command);
        const auto number = variable.read(data);
        if (!number) {
            return Understood::failed();
        }
        // Only a Central has this sensor, and the others may answer 0 for it.
        if (*number == Decimal{} && variable.point == Point{"heat_sink_temperature"}) {
            return {.verdict = addressed::Verdict::lacking};
        }
        Readings readings{{variable.point, *number}};
        fittings_.filter(readings);
        if (variable.point == Point{"ac_voltage_l1"} && !variable.three_phase) {
            grid_seen_ = *number > Decimal{50};
        }
        if (phases_ == 0 && variable.point == Point{"ac_voltage_l2"} && (*number != Decimal{} || grid_seen_)) {
            phases_ = *number != Decimal{} ? 3 : 1;
            readings.push_back({"phases", Decimal{phases_}});
        }
        if (variable.three_phase && phases_ != 3) {
            std::erase_if(readings, [&](const mapping::Reading& reading) { return reading.point == variable.point; });
        }
        // On three phases, the grid's voltage and current are the mean of them.
        if (!variable.three_phase && phases_ == 3 && variable.point == Point{"ac_voltage_l1"}) {
            readings = {{"ac_voltage", *number}};
        } else if (!variable.three_phase && phases_ == 3 && variable.point == Point{"ac_current_l1"}) {
            readings = {{"ac_current", *number * Decimal{3}}};
        }
        return {.readings = readings};
    }

    Understood read_other(std::uint8_t command, std::uint8_t global, ByteView data) {
        const std::string_view text = chars_of(data);
        const bool wants_text = command == version || command == firmware || command == manufactured;
        if ((wants_text && !is_text_reply(data)) || (command == state && data[0] >= beyond_states)) {
            return Understood::failed();
        }
        note_answered(command);
        switch (command) {
        case state:
            return {.readings = read_state(global, data[0], data[3])};
        case version:
            return {.readings = read_model(text[0])};
        case firmware:
            return {.readings = {{"firmware", fmt::format("{}", fmt::join(text, "."))}}};
        case manufactured:
            return {.readings = {{"manufactured", fmt::format("20{}-W{}", text.substr(2), text.substr(0, 2))}}};
        case clock:
            return {.readings = {{"clock", clock_text(big_endian(data))}}};
        default:
            return {};
        }
    }

    Readings read_model(char letter) {
        const Model model = model_with(letter);
        Readings readings{{"model", model.name}};
        if (model.phases != 0) {
            phases_ = model.phases;
            readings.push_back({"phases", Decimal{phases_}});
        }
        if (model.watts != 0) {
            readings.push_back({"rated_power", Decimal{model.watts}});
        }
        return readings;
    }

    Bytes serial_;
    Bytes part_;
    int serial_refusals_ = 0;
    std::set<std::uint8_t> answered_; ///< commands
    int phases_ = 0;                  ///< while neither the model nor a voltage on L2 has told
    int voltages_asked_ = 0;
    bool grid_seen_ = false;
    addressed::Fittings fittings_;
};

} // namespace

std::unique_ptr<addressed::UnitReader> make_reader() { return std::make_unique<Reader>(); }

std::vector<Point> all_points() {
    std::vector<Point> points{"serial", "manufacturer", "model",      "product_number", "firmware",  "manufactured",
                              "phases", "rated_power",  "clock",      "state",          "mode",      "mode_code",
                              "faults", "event",        "event_code", "ac_voltage",     "ac_current"};
    std::ranges::transform(variables(), std::back_inserter(points), &Variable::point);
    return points;
}

} // namespace protocols::aurora
