#include "protocols/drivers/solarmax/reader.hpp"

#include "mapping/core/text.hpp"
#include "protocols/contract/naming.hpp"
#include "protocols/drivers/solarmax/solarmax.hpp"
#include "protocols/drivers/solarmax/status.hpp"
#include "protocols/families/addressed/fittings.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace protocols::solarmax {
namespace {

using addressed::Understood;

struct Key {
    std::string_view name;
    Point point;
    Decimal step{1};
};

constexpr Decimal half{5, 1};
constexpr Decimal tenth{1, 1};
constexpr Decimal hundredth{1, 2};

constexpr auto keys = std::to_array<Key>({
    {"PAC", "ac_power", half},
    {"PDC", "dc_power", half},
    {"PD01", "pv1_power", half},
    {"PD02", "pv2_power", half},
    {"PD03", "pv3_power", half},
    {"UD01", "pv1_voltage", tenth},
    {"UD02", "pv2_voltage", tenth},
    {"UD03", "pv3_voltage", tenth},
    {"ID01", "pv1_current", hundredth},
    {"ID02", "pv2_current", hundredth},
    {"ID03", "pv3_current", hundredth},
    {"UL1", "ac_voltage_l1", tenth},
    {"UL2", "ac_voltage_l2", tenth},
    {"UL3", "ac_voltage_l3", tenth},
    {"IL1", "ac_current_l1", hundredth},
    {"IL2", "ac_current_l2", hundredth},
    {"IL3", "ac_current_l3", hundredth},
    {"TNF", "ac_frequency", hundredth},
    {"TKK", "temperature"},
    {"TK2", "temperature_stage2"},
    {"TK3", "temperature_stage3"},
    {"KDY", "energy_today", tenth},
    {"KT0", "energy_total"},
    {"KHR", "operating_hours"},
    {"CAC", "grid_connections"},
    {"PRL", "relative_power"},
    {"SAL", "fault_bits"},
    {"KLD", "production_yesterday", tenth},
    {"KMT", "production_this_month"},
    {"KLM", "production_last_month"},
    {"KYR", "production_this_year"},
    {"KLY", "production_last_year"},
    {"ULH", "grid_voltage_max", tenth},
    {"ULL", "grid_voltage_min", tenth},
    {"TNH", "grid_frequency_max", hundredth},
    {"TNL", "grid_frequency_min", hundredth},
});

/// No two of these share a key, so that a late reply fits only its own request. With 16 keys, a reply fits one frame.
constexpr std::string_view identity_keys = "DIN;SWV;BDN;PIN";
constexpr std::string_view vital_keys = "PAC;SYS;SAL;KDY;KT0;PDC;UL1;UL2;UL3;IL1;IL2;IL3;TNF;TNP;TKK";
constexpr std::string_view live_keys = "UDC;IDC;UD01;UD02;UD03;ID01;ID02;ID03;PD01;PD02;PD03;PRL;TK2;TK3;KHR;CAC";
constexpr std::string_view log_keys = "KLD;KMT;KLM;KYR;KLY;DYR;DMT;DDY;THR;TMI;ULH;ULL;TNH;TNL";
constexpr std::size_t longest_reply = 2000;

/// A reply's numbers. A key that has no value at present is there, with nothing.
class Numbers {
public:
    explicit Numbers(std::string_view text) {
        for (const auto& [key, value] : entries_in(text)) {
            // SYS has a second number, which says nothing.
            const auto number = mapping::parse_integer(value.substr(0, value.find(',')), 16).value_or(-1);
            by_key_[key] =
                number >= 0 && number <= UINT32_MAX ? std::optional{static_cast<std::uint32_t>(number)} : std::nullopt;
        }
    }

    [[nodiscard]] bool has(std::string_view key) const { return by_key_.contains(key); }
    [[nodiscard]] std::optional<std::uint32_t> of(std::string_view key) const {
        return has(key) ? by_key_.at(key) : std::nullopt;
    }
    void add(Readings& readings, const Key& key) const {
        if (has(key.name)) {
            const auto number = of(key.name);
            // No source shows how frost is sent, and any way of wrapping around would read as great heat.
            const bool known = number && (key.point.quantity().unit != "°C" || *number < 200);
            readings.push_back({key.point, known ? Value{Decimal{*number} * key.step} : Value{}});
        }
    }

private:
    std::map<std::string_view, std::optional<std::uint32_t>> by_key_;
};

void add_facts(Readings& readings, const Numbers& numbers) {
    if (const auto type = numbers.of("TYP")) {
        readings.insert(readings.end(),
                        {{"manufacturer", "SolarMax"}, {"model", model_name(*type)}, {"device_type", Decimal{*type}}});
    }
    if (const auto version = numbers.of("SWV")) {
        const auto build = numbers.of("BDN");
        readings.push_back(
            {"firmware", build ? fmt::format("{} build {}", *version, *build) : std::to_string(*version)});
    }
    if (const auto serial = numbers.of("DIN").value_or(0); serial != 0) {
        readings.push_back({"serial", std::to_string(serial)});
    }
    if (numbers.of("PIN").value_or(0) != 0) {
        numbers.add(readings, {"PIN", "rated_power", half});
    }
    constexpr std::array<std::string_view, 5> clock{"DYR", "DMT", "DDY", "THR", "TMI"};
    if (std::ranges::all_of(clock, [&](std::string_view key) { return numbers.of(key).has_value(); })) {
        const auto part = [&](std::size_t index) { return numbers.of(clock.at(index)).value_or(0); };
        readings.push_back({"clock", fmt::format("{}-{:02}-{:02} {:02}:{:02}", 2000 + part(0) % 2000, part(1), part(2),
                                                 part(3), part(4))});
    }
}

class Reader : public addressed::UnitReader {
public:
    Understood read(const Frame* request, const Frame& reply) override {
        if (chars_of(reply.data).contains(':') || text_.size() > longest_reply) {
            text_.clear();
            asked_ = request != nullptr ? chars_of(request->data) : "";
        }
        text_ += chars_of(reply.data);
        if (reply.control == continued) {
            return {};
        }
        const std::string text = std::exchange(text_, {});
        if (!text.starts_with(read_port)) {
            return Understood::failed();
        }
        const Numbers numbers{text};
        type_ = numbers.of("TYP").value_or(type_);
        if (!is_inverter(type_)) {
            return Understood::failed("says that it is a " + model_name(type_) +
                                      ", which is no inverter, and is ignored");
        }
        Understood understood{text == read_port ? addressed::Verdict::lacking : addressed::Verdict::value};
        note_serial(numbers);
        add_facts(understood.readings, numbers);
        add_measurements(understood.readings, numbers);
        add_state(understood.readings, numbers);
        return understood;
    }

    [[nodiscard]] std::optional<std::string> serial() const override { return serial_; }

    [[nodiscard]] std::optional<addressed::Query> next_question() const override {
        return serial_ ? std::nullopt : std::optional{query(identity_keys)};
    }

    [[nodiscard]] std::vector<addressed::Item> items() const override {
        return {{query(vital_keys), Tier::vital},
                {query(live_keys), Tier::live},
                {query(identity_keys), Tier::identity},
                {query(log_keys), Tier::logs}};
    }

    void interrupt() override { text_.clear(); }

private:
    [[nodiscard]] bool was_asked(std::string_view key) const {
        return std::ranges::count(entries_in(asked_), key, &Entry::key) > 0;
    }

    void note_serial(const Numbers& numbers) {
        constexpr int most_blanks = 3;
        const auto number = numbers.of("DIN");
        blanks_ = numbers.has("DIN") && !number ? std::min(blanks_ + 1, most_blanks) : 0;
        if (number.value_or(0) != 0) {
            serial_ = std::to_string(number.value_or(0));
        } else if (!serial_ && was_asked("DIN") && (blanks_ == 0 || blanks_ == most_blanks)) {
            serial_ = "";
        }
    }

    void add_measurements(Readings& readings, const Numbers& numbers) {
        for (const Key& key : keys) {
            numbers.add(readings, key);
        }
        // Beside the trackers' own keys, UDC repeats the first and IDC is the sum.
        has_trackers_ = has_trackers_ || numbers.has("UD01") || numbers.has("ID01");
        if (!has_trackers_) {
            numbers.add(readings, {"UDC", "pv1_voltage", tenth});
        }
        numbers.add(readings, {"IDC", has_trackers_ ? Point{"dc_current"} : Point{"pv1_current"}, hundredth});
        if (const auto microseconds = numbers.of("TNP"); microseconds && !numbers.has("TNF")) {
            readings.push_back({"ac_frequency",
                                *microseconds == 0 ? Value{} : value_of(Decimal::from_double(1e6 / *microseconds, 2))});
        }
        fittings_.filter(readings);
        if (fittings_.has("ac_voltage_l2") || (was_asked("UL2") && numbers.of("UL1").value_or(0) > 0)) {
            readings.push_back({"phases", Decimal{fittings_.has("ac_voltage_l2") ? 3 : 1}});
        }
    }

    void add_state(Readings& readings, const Numbers& numbers) {
        const auto status = numbers.of("SYS");
        const auto alarms = numbers.of("SAL");
        status_fault_ = status ? add_status(readings, *status) : status_fault_;
        alarms_ = alarms.value_or(alarms_);
        if (status || alarms) {
            mapping::Names faults = status_fault_;
            for (const std::string& name : alarm_names(alarms_)) {
                add_fault(faults, name);
            }
            readings.push_back({"faults", faults});
        }
    }

    std::string asked_;
    std::string text_; ///< of a reply that comes in parts
    std::uint32_t type_ = 0;
    std::optional<std::string> serial_;
    int blanks_ = 0; ///< replies in a row whose serial number had no value
    bool has_trackers_ = false;
    mapping::Names status_fault_;
    std::uint32_t alarms_ = 0;
    addressed::Fittings fittings_;
};

} // namespace

std::unique_ptr<addressed::UnitReader> make_reader() { return std::make_unique<Reader>(); }

std::vector<Point> all_points() {
    std::vector<Point> points{"serial", "manufacturer", "model", "device_type", "firmware", "rated_power", "phases",
                              "clock",  "state",        "mode",  "mode_code",   "faults",   "dc_current"};
    std::ranges::transform(keys, std::back_inserter(points), &Key::point);
    return points;
}

} // namespace protocols::solarmax
