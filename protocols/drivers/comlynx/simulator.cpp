#include "protocols/drivers/comlynx/simulator.hpp"

#include "protocols/drivers/comlynx/codec.hpp"
#include "protocols/drivers/comlynx/node_reader.hpp"
#include "protocols/drivers/comlynx/status.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <fmt/format.h>

namespace protocols::comlynx {
namespace {

using namespace std::chrono_literals;

class Inverter : public SimulatedInverter {
public:
    Inverter(Model model, int index, Address address, const Sky& sky)
        : table_(model), address_(address),
          serial_(unilynx() ? fmt::format("{:04}00H0705", 2220 + index) : fmt::format("{:06}N101", 10001 + index)),
          generator_(sky, phases() == 1 ? 3200 : 12'500, (unilynx() ? 31'420'000.0 : 120'000'000.0) + 10'000 * index) {}

    [[nodiscard]] std::optional<std::uint16_t> fixed_address() const override { return address_; }
    void move_to(std::uint16_t address) override { address_ = address; }

    [[nodiscard]] std::vector<Frame> logger_requests() const override {
        std::vector<Frame> requests{node_information_request(address_)};
        for (const Parameter& parameter : std::span{table_.parameters()}.first(4)) {
            requests.push_back(parameter_request(address_, parameter.id));
        }
        // The master's address in the guide's own log.
        std::ranges::for_each(requests, [](Frame& request) { request.source = 0xEEFE; });
        return requests;
    }

    std::optional<Reply> hear(const Frame& request, Instant now) override {
        if (!covers(request.destination, address_)) {
            return std::nullopt;
        }
        const auto& output = generator_.at(now);
        if (!output.awake && unilynx()) {
            return std::nullopt;
        }
        Frame reply{address_, request.source, 0, static_cast<std::uint8_t>(request.function | reply_flag)};
        const auto parameter = parameter_in(request);
        if (request.function == type_node_information) {
            append_text(reply.data, fmt::format("{:>11}", product()), 12, '\0');
            append_text(reply.data, fmt::format("{:>11}", serial_), 12, '\0');
            append_big_endian(reply.data, (address_ >> 12) << 16 | (address_ & 0x0FFF), 3);
            append_big_endian(reply.data, unilynx() ? 0x0201 : 0, 2);
        } else if (parameter && has_module(parameter->id.module, output)) {
            reply.data = parameter_reply(parameter->id, output);
        } else if (request.function != type_ping) {
            reply.function |= application_error;
            reply.data = {parameter ? module_off : std::uint8_t{0x10}};
        }
        return Reply{unilynx() ? 55ms + 1ms * (address_ % 10) : 15ms, codec().encode(reply)};
    }

private:
    [[nodiscard]] Model model() const { return table_.model(); }
    [[nodiscard]] bool unilynx() const { return model() == Model::unilynx; }
    [[nodiscard]] int phases() const { return unilynx() || model() == Model::dlx ? 1 : 3; }
    [[nodiscard]] std::string product() const { return unilynx() ? "A0020000204" : "139F0180"; }

    /// Our UniLynx has two DC modules, and the second wakes only in good sun.
    [[nodiscard]] bool has_module(std::uint8_t module, const Generator::Output& output) const {
        if (!unilynx()) {
            return module == communication_board;
        }
        return module == 1 || (module == 2 && output.sun > 0.3) || module == ac_module || module == 13 || module == 14;
    }

    Bytes parameter_reply(ParameterId id, const Generator::Output& output) {
        const Parameter* parameter = table_.find(id);
        std::optional<double> value;
        auto type = DataType::u32;
        if (parameter != nullptr && parameter->meaning == Meaning::text_piece) {
            value = piece(*parameter);
        } else if (parameter != nullptr) {
            value = measure(*parameter, output);
            value = value ? std::optional{std::floor(*value * std::pow(10, parameter->decimals) + 1e-6)} : value;
            type = parameter->point.quantity().unit == "°C" ? DataType::s16 : type;
            type = parameter->meaning == Meaning::mode ? DataType::u8 : type;
        } else if (id == product_family && model() == Model::flx) {
            value = flx_product_family;
        }
        Bytes data{0xC8,     0x0D,         static_cast<std::uint8_t>(id.module << 4),
                   id.index, id.sub_index, static_cast<std::uint8_t>(value ? 0x40 | static_cast<int>(type) : 0x60)};
        append_big_endian(data, std::byteswap(static_cast<std::uint32_t>(std::llround(value.value_or(0)))), 4);
        return data;
    }

    [[nodiscard]] double piece(const Parameter& parameter) const {
        const bool name = parameter.point == Point{"inverter_name"};
        Bytes text;
        append_text(
            text, name ? "Roof" : fmt::format("{:>12}", parameter.point == Point{"serial"} ? serial_ : product()), 16);
        return big_endian(
            ByteView{text}.subspan(std::size_t{4} * ((name ? 0x67U : 0x03U) - parameter.id.sub_index), 4));
    }

    [[nodiscard]] double mode(const Generator::Output& output) const {
        const bool producing = output.watts > 0;
        if (unilynx()) {
            return producing ? 6 : 4;
        }
        if (model() == Model::dlx) {
            return producing ? 3 : 1;
        }
        if (!output.awake) {
            return 80;
        }
        return producing ? 60 : 50;
    }

    [[nodiscard]] double hardware(std::uint8_t module) const {
        if (unilynx()) {
            return module == ac_module ? 2 : 5;
        }
        return model() == Model::dlx ? dlx_hardware_type : 7;
    }

    /// In the point's unit; nothing for what this unit lacks.
    [[nodiscard]] std::optional<double> measure(const Parameter& parameter, const Generator::Output& output) const {
        const auto name = parameter.point.name();
        const double inputs = model() == Model::slx ? 1 : 2 + (unilynx() ? 0 : 1);
        if ((unilynx() && name.starts_with("pv3")) || name == "meter_energy_today") {
            return std::nullopt;
        }
        const double kilowatt_hours = output.total_wh / 1000;
        const double phase_share = 1.0 / phases();
        const double module_share = output.sun > 0.3 ? 0.5 : 1;
        // The first entry that the point's name contains.
        const auto values = std::to_array<std::pair<std::string_view, double>>({
            {"mode_code", mode(output)},
            {"_type", hardware(parameter.id.module)},
            {"firmware", 227},
            {"rated_power", generator_.rated_watts()},
            {"module_mask", output.sun > 0.3 ? 0x16 : 0x12},
            {"production_today", output.today_wh / 1000},
            {"production_", generator_.rated_watts() / 1000 * log_hours(parameter.id.sub_index)},
            {"irradiation_total", output.total_wh / 12},
            {"irradiation_", 1000 * log_hours(parameter.id.sub_index)},
            {"sensor_temperature", 127},
            {"irradiance", 1000 * output.sun},
            {"ambient_temperature", output.celsius / 2},
            {"module_temperature", output.celsius},
            {"_energy_total", kilowatt_hours / inputs},
            {"energy_total", kilowatt_hours},
            {"_energy_today", output.today_wh / 1000 / inputs},
            {"energy_today_l", output.today_wh / 1000 * phase_share},
            {"energy_today", output.today_wh / 1000},
            {"ac_power_l", output.watts * phase_share},
            {"ac_power", output.watts},
            {"dc_module", output.pv_watts * module_share},
            {"_power", output.pv_watts / inputs},
            {"ac_current", output.watts / output.grid_volts * phase_share},
            {"_current", output.pv_watts / output.pv_volts / inputs},
            {"l1_l", output.grid_volts * 1.732},
            {"l2_l", output.grid_volts * 1.732},
            {"l3_l", output.grid_volts * 1.732},
            {"ac_voltage", output.grid_volts},
            {"_voltage", output.pv_volts},
            {"ac_frequency", output.hertz},
        });
        const auto* found = std::ranges::find_if(values, [&](const auto& entry) { return name.contains(entry.first); });
        return found == values.end() ? 0 : found->second;
    }

    /// Hours of full sun in a logged day, week, month or year.
    static double log_hours(std::uint8_t sub_index) {
        constexpr std::array<double, 8> by_decade{0, 4, 25, 90, 90, 950, 950, 950};
        return by_decade.at(sub_index / 10U % by_decade.size());
    }

    NodeReader table_;
    Address address_;
    std::string serial_;
    Generator generator_;
};

} // namespace

std::unique_ptr<SimulatedInverter> simulate(std::string_view model, int index, const Sky& sky) {
    const Model chosen = model_from_key(model).value_or(Model::triplelynx);
    const auto numbered = static_cast<Address>((chosen == Model::unilynx ? 0x2C36 : 0xC6B1) + index % 64);
    return std::make_unique<Inverter>(chosen, index, numbered, sky);
}

Frame error_reply(Frame reply, unsigned variant) {
    constexpr std::array<std::pair<TypeFlag, std::uint8_t>, 4> errors{{{transmission_error, 0x01},
                                                                       {transmission_error, 0x04},
                                                                       {application_error, 0x11},
                                                                       {application_error, module_off}}};
    const auto [flag, code] = errors.at(variant % errors.size());
    reply.function = static_cast<std::uint8_t>((reply.function & type_mask) | reply_flag | flag);
    reply.data = {code};
    return reply;
}

} // namespace protocols::comlynx
