#include "protocols/drivers/samil/samil.hpp"

#include "protocols/drivers/samil/simulator.hpp"

#include <fmt/format.h>

namespace protocols::samil {
namespace {

using namespace registering;
using enum Word;
using mapping::State;

constexpr std::uint8_t control_read = 0x01;
constexpr std::uint8_t identity_reply = 0x83;
constexpr std::uint8_t live_reply = 0x82;

constexpr auto live_codes = std::to_array<Code>({
    {0x00, "temperature", 1, with_sign},
    {0x01, "pv1_voltage", 1},
    {0x02, "pv2_voltage", 1},
    {0x04, "pv1_current", 1},
    {0x05, "pv2_current", 1},
    {0x07, "energy_total", 1, high_half},
    {0x09, "operating_hours", 0, high_half},
    {0x0B, "ac_power"},
    {0x0C, "mode_code"},
    {0x11, "energy_today", 2},
    {0x17, "fault_bits"},
    {0x27, "pv1_power"},
    {0x28, "pv2_power"},
    {0x2F, "heat_sink_temperature", 1, with_sign},
    {0x31, "ac_current_l1", 1},
    {0x32, "ac_voltage_l1", 1},
    {0x33, "ac_frequency_l1", 2},
    {0x34, "ac_power"},
    {0x35, "energy_total", 1, high_half},
    {0x51, "ac_current_l2", 1},
    {0x52, "ac_voltage_l2", 1},
    {0x53, "ac_frequency_l2", 2},
    {0x71, "ac_current_l3", 1},
    {0x72, "ac_voltage_l3", 1},
    {0x73, "ac_frequency_l3", 2},
});

constexpr auto modes = std::to_array<Mode>({
    {0, 0, "wait", State::standby},
    {1, 1, "normal", State::producing},
    {2, 2, "fault", State::fault},
    {3, 3, "permanent_fault", State::fault},
    {4, 4, "check", State::starting},
    {5, 5, "pv_off", State::sleeping},
});

constexpr FaultNames fault_names() {
    FaultNames names;
    names.fill("");
    names[11] = "grid_lost";
    names[12] = "grid_frequency_low";
    names[13] = "grid_frequency_high";
    names[14] = "grid_voltage_low";
    return names;
}

class Reader : public DescribedReader {
public:
    Reader() : DescribedReader(dialect(), code_book()) {}

private:
    /// The first byte is a type: 2 has three phases, and 4 to 6 are each one phase of a set.
    [[nodiscard]] std::optional<Readings> identity(ByteView data) const override {
        Bytes plain = cut_at_nuls(data);
        const std::uint8_t type = plain.front();
        plain.front() = type == '2' ? '3' : type == '1' || (type >= '4' && type <= '6') ? '1' : '0';
        return DescribedReader::identity(plain);
    }

    /// The 1100TL sends 0 for hours and temperature. With PV off, a unit measures nothing and sends 0 for all of it.
    void mend_live(Values& values) override {
        constexpr std::array<Point, 9> unmeasured{"temperature",     "heat_sink_temperature", "ac_voltage_l1",
                                                  "ac_voltage_l2",   "ac_voltage_l3",         "ac_frequency",
                                                  "ac_frequency_l1", "ac_frequency_l2",       "ac_frequency_l3"};
        if (number_at(values, "operating_hours") == Decimal{}) {
            forget_zero(values, "operating_hours");
            forget_zero(values, "temperature");
        }
        if (values.at("state") == value_of(State::sleeping)) {
            for (const Point point : unmeasured) {
                forget_zero(values, point);
            }
        }
    }
};

/// A 1100TL's sum came to be 0x100 too high when its total passed 6553.5 kWh, and probably grows with the high word.
bool miscounts(const Frame& frame, std::uint16_t excess) {
    if (frame.control != control_read || dialect().is_request(frame)) {
        return false;
    }
    const bool live = frame.function == live_reply;
    const bool by_total =
        live && frame.data.size() == 50 && excess == big_endian(ByteView{frame.data}.subspan(46, 2)) << 8;
    return excess == 0x100 || (live && excess == 0x200) || by_total;
}

std::string look_alike(const Frame& reply) {
    const bool weather =
        reply.control == control_read && reply.function == identity_reply && chars_of(reply.data).starts_with('3');
    return weather ? fmt::format("the device at address {} is a weather monitor, and gets no values", reply.source)
                   : "";
}

} // namespace

const CodeBook& code_book() {
    static const CodeBook book{
        .live = {live_codes.begin(), live_codes.end()},
        .modes = modes,
        .faults = fault_names(),
        .layouts =
            {
                {0x00, 0x01, 0x04, 0x09, 0x0A, 0x0C, 0x11, 0x17, 0x18, 0x19, 0x1A, 0x1B, 0x1C,
                 0x1D, 0x1E, 0x1F, 0x20, 0x21, 0x22, 0x31, 0x32, 0x33, 0x34, 0x35, 0x36},
                {0x00, 0x01, 0x02, 0x04, 0x05, 0x09, 0x0A, 0x0C, 0x11, 0x17, 0x18, 0x1B, 0x1C, 0x1D,
                 0x1E, 0x1F, 0x20, 0x21, 0x22, 0x27, 0x28, 0x31, 0x32, 0x33, 0x34, 0x35, 0x36},
                {0x00, 0x01, 0x02, 0x04, 0x05, 0x07, 0x08, 0x09, 0x0A, 0x0B, 0x0C, 0x11,
                 0x17, 0x18, 0x19, 0x1A, 0x1B, 0x1C, 0x1D, 0x1E, 0x1F, 0x20, 0x21, 0x22,
                 0x27, 0x28, 0x2F, 0x31, 0x32, 0x33, 0x51, 0x52, 0x53, 0x71, 0x72, 0x73},
            },
        .identity_size = 60,
    };
    return book;
}

const Dialect& dialect() {
    static const auto described = [] {
        Dialect samil{
            .name = "samil",
            .framing = {.header = {0x55, 0xAA}, .address_size = 2, .negated_sum = false, .miscounts = miscounts},
            .codec = codec_of<dialect>(),
            .master = 0x0000,
            .assigner = 0x0000,
            .register_control = 0x00,
            .query_function = 0x00,
            .read_control = control_read,
            .reply_mask = 0x80,
            .aside_source = 0x00FF, // a SolarLake follows its offer with such a frame
            .reply_time = 1500ms,
            .first_address = 0x01,
            .likely_addresses = {0x01, 0x02},
            .reregister_as_last_resort = true,
            .identity = {0x03, "identity"},
            .live = {0x02, "live data"},
            .description = Read{0x00, "read description"},
            .unasked = {{0x01, "settings description"}, {0x04, "settings"}},
            .make_reader = []() -> std::unique_ptr<UnitReader> { return std::make_unique<Reader>(); },
            .look_alike = look_alike,
        };
        samil.commands = {samil.reregister_command()};
        return samil;
    }();
    return described;
}

Protocol protocol() {
    Protocol samil = protocol_for(dialect());
    samil.points = Reader{}.all_points();
    add_simulator(samil);
    return samil;
}

} // namespace protocols::samil
