// SolaX replies against the vendor's tables, and against captures (credited in captures.hpp).
#include "mapping/core/text.hpp"
#include "tests/protocols/captures.hpp"
#include "tests/protocols/rig.hpp"

#include <algorithm>
#include <bit>
#include <tuple>

namespace tests {
namespace {

using namespace captures;

Bytes reply(int function, const Bytes& data) {
    return solax_frame(fmt::format("00 0A 01 00 11 {:02X} {:02X} {}", function, data.size(), to_hex(data)));
}

/// A reply of `size` bytes that are 0 but for `bytes` at `offset`.
Values decode_with(int function, std::size_t size, std::ptrdiff_t offset, std::string_view bytes) {
    Bytes data(size);
    std::ranges::copy(hex(bytes), data.begin() + offset);
    return decode("solax", {reply(function, data)});
}

TEST_CASE("captured SolaX replies give their stated values") {
    const std::vector<std::pair<std::string_view, std::string_view>> replies{
        {solax_identity, "phases=1; rated_power=null; firmware=V1.00; model=null; manufacturer=solax; "
                         "serial=XMU062AA000001; rated_bus_voltage=360"},
        {solax_live_50, "temperature=33; energy_today=0.2; pv1_voltage=202.8; pv1_current=2.9; ac_current_l1=2.4; "
                        "ac_voltage_l1=238.9; ac_frequency=49.92; ac_power=555; energy_total=2398.3; "
                        "operating_hours=4176; mode=normal; state=producing; faults=; ct_power=null"},
        {solax_live_52,
         "mode=wait; ac_power=0; ac_voltage_l1=233.7; energy_total=1.8; ct_power=0; arm_firmware=absent"},
        {solax_live_56, "ac_power=248; energy_total=4.3; arm_firmware=1.38; dsp_firmware=2.22"},
        {solax_live_frost, "temperature=-4; energy_total=null; operating_hours=null; energy_today=0"},
        {solax_settings,
         "pv_start_voltage=48; grid_voltage_min=103.5; grid_voltage_max=287.5; grid_frequency_min=47.5; "
         "grid_frequency_max=51.5; grid_code_number=1; grid_code=VDE4105; power_limit=100; "
         "checking_time=null"},
    };
    for (const auto& [frame, expected] : replies) {
        check_values(decode("solax", {hex(frame)}), expected);
    }
}

TEST_CASE("the captured SolaX conversation is explained") {
    CHECK(explain("solax", {hex(solax_query)}).summary == "request: off-line query");
    CHECK(field_of(explain("solax", {hex(solax_offer)}), "offered serial") == "12345677654321");
    CHECK(field_of(explain("solax", {hex(solax_assign)}), "new address") == "0x0A");
    CHECK(field_of(explain("solax", {hex(solax_confirm)}), "answer") == "ACK");
    CHECK(explain("solax", {hex(solax_read_identity)}).summary == "request: identity");
    CHECK(explain("solax", {hex(solax_read_live)}).summary == "request: live data");
}

TEST_CASE("the driver holds the captured conversation with an X1 Mini, byte for byte") {
    Rig rig{"solax"};
    bool registered = false;
    rig.add_script().intercept = [&](const Frame& /*request*/) {
        const Bytes& request = rig.requests.back().bytes;
        if (request == hex(solax_assign)) {
            registered = true;
            return hex(solax_confirm);
        }
        if (!registered) {
            return request == hex(solax_query) ? hex(solax_offer) : Bytes{};
        }
        if (request == hex(solax_read_identity)) {
            return hex(solax_identity);
        }
        if (request == hex(solax_read_live)) {
            return hex(solax_live_50);
        }
        return request == hex("AA 55 01 00 00 0A 11 04 00 01 1F") ? hex(solax_settings) : Bytes{};
    };
    rig.start(15s);
    CHECK(rig.seen.one().identity.serial == "XMU062AA000001");
    CHECK(rig.seen.one().identity.can_limit);
    check_values(rig.seen.one().values, "ac_power=555; firmware=V1.00; power_limit=100");
    CHECK(rig.traffic.rejected == Traffic{}.rejected);
}

TEST_CASE("every field of the SolaX live reply is where the document puts it") {
    check_values(decode("solax", {reply(0x82, hex("002D 007B 0BB9 0C1E 0033 003E 0085 0901 1389 0C01 FFFF 00011171 "
                                                  "00010002 0003 0A5B 1451 0191 0056 1195 11F9 012D 00000000 FE0C "
                                                  "008F 0069"))}),
                 "temperature=45; energy_today=12.3; pv1_voltage=300.1; pv2_voltage=310.2; pv1_current=5.1; "
                 "pv2_current=6.2; ac_current_l1=13.3; ac_voltage_l1=230.5; ac_frequency=50.01; ac_power=3073; "
                 "energy_total=7000.1; operating_hours=65538; mode=fault; fault_voltage_l1=265.1; "
                 "fault_frequency_l1=52.01; fault_dc_injection=0.401; fault_temperature=86; fault_pv1_voltage=450.1; "
                 "fault_pv2_voltage=460.1; fault_residual_current=0.301; ct_power=-500; arm_firmware=1.43; "
                 "dsp_firmware=1.05");
}

TEST_CASE("a SolaX live reply has 50 bytes or more") {
    CHECK_FALSE(explain("solax", {reply(0x82, Bytes(49))}).understood);
    for (const std::size_t size : {50U, 51U, 52U, 54U, 56U, 60U}) {
        check_values(decode_with(0x82, size, 18, "022B"), "ac_power=555");
    }
}

TEST_CASE("a SolaX version of FF FF is unknown") {
    check_values(decode_with(0x82, 56, 52, "FFFF 00DE"), "arm_firmware=null; dsp_firmware=2.22");
    check_values(decode_with(0x82, 56, 52, "008A FFFF"), "arm_firmware=1.38; dsp_firmware=null");
}

TEST_CASE("SolaX modes and error bits have their names") {
    int number = 0;
    for (const auto* expected : {"wait; state=standby", "check; state=starting", "normal; state=producing",
                                 "fault; state=fault", "permanent_fault; state=fault", "update; state=standby",
                                 "self_test; state=starting", "mode_7; state=unknown"}) {
        check_values(decode_with(0x82, 50, 30, fmt::format("{:04X}", number++)), fmt::format("mode={}", expected));
    }
    std::uint32_t bit = 1;
    for (const auto name : mapping::split(
             "trip_zone grid_lost grid_voltage grid_frequency grid_sync_lost bus_voltage boost_over_current "
             "inverter_over_current dc_injection residual_current pv_over_voltage grid_voltage_10min isolation "
             "over_temperature bit_14 earth internal_spi_link internal_sci_link bit_18 input_configuration eeprom "
             "relay "
             "sensor_mismatch sensor_residual_current bit_24 bit_25 bit_26 bit_27 bit_28 sensor_dc_injection "
             "internal_device bit_31",
             ' ')) {
        check_values(decode_with(0x82, 50, 46, fmt::format("{:08X}", std::byteswap(bit))),
                     fmt::format("faults={}; fault_bits={}", name, bit));
        bit <<= 1;
    }
    check_values(decode_with(0x82, 50, 46, "02 10 00 00"), "faults=grid_lost,isolation");
}

TEST_CASE("every SolaX setting is where the document puts it") {
    // Positions count from the frame's start, as in the document.
    const std::vector<std::tuple<int, std::string_view, std::string_view>> settings{
        {9, "04D2", "pv_start_voltage=123.4"},
        {11, "04D2", "reconnect_time=1234"},
        {13, "04D2", "grid_voltage_min=123.4"},
        {15, "04D2", "grid_voltage_max=123.4"},
        {17, "04D2", "grid_frequency_min=12.34"},
        {19, "04D2", "grid_frequency_max=12.34"},
        {21, "04D2", "dc_injection_max=1.234"},
        {23, "04D2", "grid_voltage_10min_max=123.4"},
        {25, "04D2", "grid_voltage_min_slow=123.4"},
        {27, "04D2", "grid_voltage_max_slow=123.4"},
        {29, "04D2", "grid_frequency_min_slow=12.34"},
        {31, "04D2", "grid_frequency_max_slow=12.34"},
        {33, "0033", "grid_code_number=51; grid_code=code_51"},
        {35, "025F", "power_factor_mode=2; power_factor=0.95"},
        {37, "635A", "power_factor_upper=0.99; power_factor_lower=0.9"},
        {39, "3264", "power_factor_power_low=50; power_factor_power_high=100"},
        {41, "FF9C", "reactive_power_setpoint=-100"},
        {43, "04D2", "frequency_droop_start=12.34"},
        {45, "0005", "frequency_droop_rate=5"},
        {47, "0067", "qu_voltage_upper=103"},
        {49, "0061", "qu_voltage_lower=97"},
        {51, "0046", "power_limit=70"},
        {53, "04D2", "power_ramp_rate=12.34"},
        {55, "04D2", "response_voltage_v2=123.4"},
        {57, "04D2", "response_voltage_v3=123.4"},
        {59, "04D2", "response_voltage_v4=123.4"},
        {61, "002C", "qu_range_v1=44"},
        {63, "002C", "qu_range_v4=44"},
        {65, "0001", "voltage_power_limit=1"},
        {67, "0001", "power_manager=1"},
        {69, "0001", "global_mppt_search=1"},
        {71, "0001", "frequency_protection_restrictive=1"},
        {73, "04D2", "qu_delay=1234"},
        {75, "04D2", "frequency_droop_delay=1.234"},
        {77, "04D2", "checking_time=1234"},
    };
    for (const auto& [position, bytes, expected] : settings) {
        check_values(decode_with(0x84, 70, position - 9, bytes), expected);
    }
    CHECK_FALSE(explain("solax", {reply(0x84, Bytes(66))}).understood);
}

TEST_CASE("every SolaX grid code has its name") {
    int number = 0;
    for (const auto name : mapping::split(
             "VDE0126 VDE4105 AS4777_A G98 C10_11 TOR EN50438_NL Denmark2019_W CEB Cyprus2019 NRS097_2_1 "
             "VDE0126_Greece "
             "UTE_C15_712_Fr IEC61727 G99 CQC VDE0126_Greece_is C15_712_Fr_island_50 C15_712_Fr_island_60 Guyana "
             "MEA_Thailand PEA_Thailand NewZealand Ireland CE10_21 RD1699 EN50438_Sweden EN50549_PL Czech_PPDS "
             "EN50438_Norway EN50438_Portug CQC_WideRange BRAZIL EN50438_CEZ IEC_Chile Sri_Lanka BRAZIL_240 EN50549-SK "
             "EN50549_EU G98/NI Denmark2019_E RD1699_island EN50549_Romania Philippines60Hz Mexico AS4777_B AS4777_C "
             "Chile_MTU Chile_MTR ACEA Czech_2021_2",
             ' ')) {
        check_values(decode_with(0x84, 68, 24, fmt::format("{:04X}", number++)), fmt::format("grid_code={}", name));
    }
    CHECK(number == 51);
    check_values(decode_with(0x84, 68, 24, "FFFF"), "grid_code=null");
}

TEST_CASE("every field of the SolaX identity is where the document puts it") {
    check_values(decode("solax", {reply(0x83, hex("01" + ascii("003000V2.07X1-Air-3.0-S-NSolaxPower CN.XA302345678901"
                                                               "3800")))}),
                 "phases=1; rated_power=3000; firmware=V2.07; model=X1-Air-3.0-S-N; manufacturer=SolaxPower CN.; "
                 "serial=XA302345678901; rated_bus_voltage=380");
}

TEST_CASE("a SolaX reply that is not the one asked for is counted by reason, and never becomes a value") {
    const Bytes sound = hex(solax_live_50);
    const std::string data = to_hex(ByteView{sound}.subspan(9, 50));
    Bytes flipped = sound;
    flipped.at(27) ^= 0x10;
    const std::vector<std::pair<Bytes, Rejection>> replies{
        {flipped, Rejection::checksum},
        {{sound.begin(), sound.end() - 5}, Rejection::truncated},
        {{sound.begin() + 2, sound.end()}, Rejection::noise},
        {solax_frame("00 0B 01 00 11 82 32" + data), Rejection::foreign},
        {solax_frame("00 0A 01 00 11 84 32" + data), Rejection::unexpected},
        {solax_frame("00 0A 01 00 10 82 32" + data), Rejection::unexpected},
        {reply(0x82, Bytes(20, 0x01)), Rejection::malformed},
    };
    for (const auto& [bytes, why] : replies) {
        INFO(to_hex(bytes));
        Rig rig{"solax", {"x1-mini"}};
        rig.faults[0].intercept = [&wrong = bytes](const Frame& request) {
            return request.control == 0x11 && request.function == 0x02 ? std::optional{wrong} : std::nullopt;
        };
        rig.start(10s);
        CHECK(rejected(rig.traffic, why) >= 3);
        check_values(rig.seen.one().values, "ac_power=absent; firmware=V1.00");
    }
}

} // namespace
} // namespace tests
