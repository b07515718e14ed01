#include "protocols/drivers/kaco/reader.hpp"

#include "mapping/core/text.hpp"
#include "protocols/drivers/kaco/kaco.hpp"
#include "protocols/drivers/kaco/status.hpp"
#include "protocols/drivers/kaco/tally.hpp"

#include <algorithm>

namespace protocols::kaco {
namespace {

using addressed::Understood;

/// No grid has as much to neutral.
constexpr Decimal between_phases{330};

/// Where a value of a 000xi's first part goes. The other two parts' follow it in the table, `stride` rows apart.
struct PartPoint {
    Point sent;
    Point first;
    int stride = 1;
};
constexpr auto part_points = std::to_array<PartPoint>({
    {"pv1_voltage", "pv1_voltage", 3},
    {"pv1_current", "pv1_current", 3},
    {"dc_power", "pv1_power", 3},
    {"ac_voltage_l1", "ac_voltage_l1"},
    {"ac_current_l1", "ac_current_l1"},
    {"ac_power", "ac_power_l1"},
    {"energy_today", "energy_today_l1"},
});
constexpr std::array<Point, 3> part_temperatures{"temperature", "temperature_stage2", "temperature_stage3"};

class Reader : public addressed::UnitReader {
public:
    Understood read(const Frame* /*request*/, const Frame& reply) override {
        const std::string_view text = chars_of(reply.data);
        if (const auto counted = reply.function == counters ? counters_in(text) : std::nullopt) {
            return tally_.read(*counted, reply.source != addressed::unnamed);
        }
        switch (reply.function) {
        case generic:
            return read_generic(text);
        case in_parts:
            format_ = in_parts;
            return {.readings = {{"manufacturer", "KACO"}}};
        case firmware:
            return read_firmware(text);
        case type_name:
            return {.readings = {{"model", std::string{first_word(text)}}}};
        case serial_number:
            serial_ = words_in(text).size() > 1 ? mapping::trim(text.substr(0, text.size() - 4)) : "";
            return {.readings = serial_->empty() ? Readings{} : Readings{{"serial", *serial_}}};
        default:
            const auto sent = standard_in(text);
            if (!sent || reply.function < measurements || reply.function > counters) {
                return Understood::failed();
            }
            return reply.function == measurements ? read_standard(*sent)
                                                  : read_part(reply.function - first_part, *sent);
        }
    }

    [[nodiscard]] std::optional<std::string> serial() const override {
        return format_ == measurements || format_ == in_parts ? std::optional{std::string{}} : serial_;
    }

    [[nodiscard]] std::optional<addressed::Query> next_question() const override {
        return serial() ? std::nullopt : std::optional{query(serial_number)};
    }

    bool do_without_answer() override {
        serial_ = "";
        return true;
    }

    [[nodiscard]] std::vector<addressed::Item> items() const override {
        if (format_ == in_parts) {
            return {{query('1'), Tier::vital}, {query('2'), Tier::vital}, {query('3'), Tier::vital}};
        }
        std::vector<addressed::Item> items{{query(measurements), Tier::vital}};
        if (!old_xp_) {
            items.insert(items.end(), {{query(counters), Tier::live}, {query(firmware), Tier::identity}});
        }
        if (!serial().value_or("").empty()) {
            items.push_back({query(serial_number), Tier::identity});
        }
        return items;
    }

    [[nodiscard]] std::vector<Point> points() const override {
        return format_ == measurements ? std::vector<Point>{"energy_total"} : std::vector<Point>{};
    }

    void adopt(const Notes& notes) override { tally_.adopt(notes); }
    [[nodiscard]] Notes notes() const override { return tally_.notes(); }

private:
    static std::string first_word(std::string_view text) {
        const auto words = words_in(text);
        return words.empty() ? "" : mapping::printable(words.front());
    }

    Understood read_generic(std::string_view text) {
        const auto sent = generic_in(text);
        if (!sent) {
            return Understood::failed("sends readings in a layout that is not known, of " + first_word(text) +
                                      " elements");
        }
        format_ = generic;
        tally_.note(sent->readings, true);
        Readings readings = sent->readings;
        add_status(readings, {&sent->status, 1}, false);
        readings.insert(readings.end(), {{"manufacturer", "KACO"}, {"model", sent->type}, {"phases", Decimal{3}}});
        return {.readings = readings};
    }

    Understood read_standard(const Measurements& sent) {
        format_ = measurements;
        tally_.note(sent.readings, false);
        Understood understood{.readings = sent.readings};
        Readings& readings = understood.readings;
        const bool same_type = std::exchange(type_, sent.type) == sent.type;
        (same_type ? readings : understood.unproven).push_back({"model", sent.type});
        const auto voltage = std::ranges::find(readings, Point{"ac_voltage_l1"}, &mapping::Reading::point);
        old_xp_ = old_xp_ || number_in(voltage->value) > between_phases || (same_type && sent.total_kwh);
        if (old_xp_) {
            voltage->point = "ac_voltage_l1_l2";
        }
        if (old_xp_ && sent.total_kwh) {
            const auto sure = tally_.read_total(*sent.total_kwh);
            (sure ? readings : understood.unproven)
                .push_back({"energy_total", sure.value_or(Decimal{*sent.total_kwh})});
        }
        add_status(readings, {&sent.status, 1}, old_xp_);
        readings.insert(readings.end(), {{"manufacturer", "KACO"}, {"phases", Decimal{old_xp_ ? 3 : 1}}});
        return understood;
    }

    /// The whole is given with the third part, if the other two came just before it.
    Understood read_part(int index, const Measurements& sent) {
        format_ = in_parts;
        if (index != std::ssize(parts_)) {
            parts_.clear();
        }
        if (index == std::ssize(parts_)) {
            parts_.push_back(sent);
        }
        Readings readings{
            {Point{"mode_code_l1"}.after(index), Decimal{sent.status}},
            {part_temperatures.at(static_cast<std::size_t>(index)), value_of(number_in(sent.readings, "temperature"))},
            {"manufacturer", "KACO"},
            {"model", "Powador 000xi"},
            {"phases", Decimal{3}}};
        for (const auto& [point, first, stride] : part_points) {
            readings.push_back({first.after(index * stride), value_of(number_in(sent.readings, point))});
        }
        if (parts_.size() == 3) {
            for (const Point point : std::array<Point, 3>{"ac_power", "dc_power", "energy_today"}) {
                Decimal sum;
                for (const Measurements& part : parts_) {
                    sum = sum + number_in(part.readings, point).value_or(Decimal{});
                }
                readings.push_back({point, sum});
            }
            add_status(readings, std::array{parts_[0].status, parts_[1].status, parts_[2].status}, false);
        }
        return {.readings = readings};
    }

    /// It has no checksum, so it counts when it has come twice.
    Understood read_firmware(std::string_view text) {
        const Readings readings{{"firmware", mapping::printable(mapping::trim(text))}};
        if (std::exchange(firmware_, text) == text) {
            return {.readings = readings};
        }
        return {.verdict = addressed::Verdict::failed, .unproven = readings};
    }

    std::optional<Letter> format_;
    std::optional<std::string> serial_;
    bool old_xp_ = false;
    std::string type_;
    std::string firmware_;
    std::vector<Measurements> parts_;
    Tally tally_;
};

} // namespace

std::unique_ptr<addressed::UnitReader> make_reader() { return std::make_unique<Reader>(); }

std::vector<Point> all_points() {
    std::vector<Point> points{"serial",
                              "manufacturer",
                              "model",
                              "firmware",
                              "phases",
                              "state",
                              "mode",
                              "mode_code",
                              "faults",
                              "ac_power",
                              "dc_power",
                              "ac_frequency",
                              "cos_phi",
                              "ac_voltage_l1_l2",
                              "energy_today",
                              "energy_total",
                              "operating_hours",
                              "peak_power_today",
                              "operating_time_today"};
    for (int index = 0; index < 3; ++index) {
        points.insert(points.end(),
                      {Point{"mode_code_l1"}.after(index), part_temperatures.at(static_cast<std::size_t>(index))});
        for (const PartPoint& part : part_points) {
            points.push_back(part.first.after(index * part.stride));
        }
    }
    return points;
}

} // namespace protocols::kaco
