// ComLynx messages against the guide's examples and tables, and against captures (credited in captures.hpp).
#include "mapping/core/text.hpp"
#include "protocols/drivers/comlynx/messages.hpp"
#include "tests/protocols/captures.hpp"
#include "tests/protocols/rig.hpp"

#include <algorithm>
#include <bit>

namespace tests {
namespace {

using namespace captures;
using namespace protocols::comlynx;

std::string wire(const Frame& frame) { return to_hex(protocol_named("comlynx").codec->encode(frame)); }

/// From 1.2.3. `id` is the module, index and sub-index as five hex digits.
Bytes reply(unsigned id, std::uint32_t value, unsigned type = 7) {
    return comlynx_frame(fmt::format("12 03 00 02 0A 81 C8 0D {:X}0 {:04X} 4{:X} {:08X}", id >> 16, id & 0xFFFF, type,
                                     std::byteswap(value)));
}

void check_replies(const std::vector<Bytes>& frames, std::string_view expected) {
    check_values(decode("comlynx", frames), expected);
}

struct Row {
    unsigned id;
    unsigned type;
    std::uint32_t raw;
    std::string expected;
};

/// A run of sub-indexes. In `expected`, {} counts from 1.
void add_run(std::vector<Row>& rows, const Row& first, unsigned step = 1) {
    for (unsigned i = 0; i < 3; ++i) {
        rows.push_back({first.id + i * step, first.type, first.raw, fmt::format(fmt::runtime(first.expected), i + 1)});
    }
}

void add_logs(std::vector<Row>& rows) {
    std::vector<std::pair<unsigned, std::string>> periods{{10, "today"},      {20, "this_week"}, {21, "last_week"},
                                                          {30, "this_month"}, {50, "this_year"}, {51, "last_year"}};
    const auto add_names = [&](unsigned sub_index, std::string_view names) {
        for (const auto name : mapping::split(names, ' ')) {
            periods.emplace_back(sub_index++, fmt::format("last_{}", name));
        }
    };
    add_names(11, "monday tuesday wednesday thursday friday saturday sunday");
    add_names(31, "january february march april may june july august september october november december");
    for (unsigned ago = 2; ago <= 20; ++ago) {
        periods.emplace_back(50 + ago, fmt::format("{}_years_ago", ago));
        if (ago <= 4) {
            periods.emplace_back(20 + ago, fmt::format("{}_weeks_ago", ago));
        }
    }
    for (const auto& [sub_index, period] : periods) {
        const unsigned raw = 7001 + 10 * sub_index;
        rows.push_back(
            {0x80000 + 120 * 256 + sub_index, 7, raw, fmt::format("production_{}=7.{}1", period, sub_index)});
        rows.push_back(
            {0x80000 + 121 * 256 + sub_index, 7, raw, fmt::format("irradiation_{}=7{}1", period, sub_index)});
    }
}

/// Appendix C, with a value in the unit that it states for each parameter.
std::vector<Row> triplelynx_rows() {
    std::vector<Row> rows{
        {0x80102, 7, 98'765'432, "energy_total=98765.432"},
        {0x8025E, 3, 4011, "ac_voltage_l1_l2=401.1"},
        {0x8025F, 3, 4022, "ac_voltage_l2_l3=402.2"},
        {0x80260, 3, 4033, "ac_voltage_l3_l1=403.3"},
        {0x80246, 7, 9876, "ac_power=9876"},
        {0x8024A, 7, 45'678, "energy_today=45.678"},
        {0x8024B, 7, 4321, "meter_energy_today=4.321"},
        {0x80250, 7, 49'987, "ac_frequency=49.987"},
        {0x80202, 7, 812, "irradiance=812"},
        {0x80206, 7, 1'234'567, "irradiation_total=1234567"},
        {0x80205, 3, 41, "irradiance_sensor_temperature=41"},
        {0x80203, 3, 0xFFFB, "ambient_temperature=-5"},
        {0x80204, 3, 52, "module_temperature=52"},
        {0x80A02, 6, 61, "mode_code=61; state=producing"},
        {0x80A28, 6, 115, "event_code=115; event=pv_115"},
        {0x81E14, 5, 7, "hardware_type=12.5 kW inverter"},
        {0x84701, 7, 12'500, "rated_power=12500"},
        {0x83228, 7, 205, "firmware=2.05"},
    };
    for (const Row& row : std::vector<Row>{
             {0x80228, 6, 6123, "pv{}_voltage=612.3"},
             {0x8022D, 6, 5432, "pv{}_current=5.432"},
             {0x80232, 6, 3326, "pv{}_power=3326"},
             {0x80237, 7, 33'000'001, "pv{}_energy_total=33000.001"},
             {0x8023C, 6, 2315, "ac_voltage_l{}=231.5"},
             {0x8025B, 6, 2309, "ac_voltage_10min_l{}=230.9"},
             {0x8023F, 7, 14'221, "ac_current_l{}=14.221"},
             {0x80242, 7, 3292, "ac_power_l{}=3292"},
             {0x80247, 7, 15'226, "energy_today_l{}=15.226"},
             {0x8024C, 4, 0xFFFF'FFF4, "dc_injection_l{}=-0.012"},
             {0x80261, 7, 50'012, "ac_frequency_l{}=50.012"},
         }) {
        add_run(rows, row);
    }
    add_logs(rows);
    return rows;
}

std::vector<Row> unilynx_rows() {
    std::vector<Row> rows{
        {0x40101, 7, 2876, "ac_power=2876"},        {0x40102, 7, 21'000'123, "energy_total=21000.123"},
        {0x40104, 7, 8765, "energy_today=8.765"},   {0xD0201, 7, 2870, "ac_power_smoothed=2870"},
        {0xD0214, 6, 233, "ac_voltage_l1=233"},     {0xD0215, 6, 12'343, "ac_current_l1=12.343"},
        {0xD0216, 6, 4998, "ac_frequency=49.98"},   {0x40A02, 5, 6, "mode_code=6; state=producing"},
        {0x40A0A, 6, 0x1E, "module_mask=30"},       {0xD0A28, 5, 8, "event_code=8; event=grid_voltage"},
        {0xD0A29, 5, 4, "event_module=4"},          {0x41E14, 5, 3, "hardware_type=AC module 4800 W; rated_power=4800"},
        {0x43201, 7, 167, "firmware=1.67"},         {0xD3201, 7, 102, "bridge_firmware=1.02"},
        {0xE3201, 7, 110, "display_firmware=1.10"},
    };
    add_run(rows, {0xD0228, 6, 3105, "pv{}_voltage=310.5"});
    add_run(rows, {0xD022D, 6, 3201, "pv{}_current=3.201"});
    for (const Row& row : std::vector<Row>{
             {0x10101, 7, 991, "dc_module{}_power=991"},
             {0x10102, 7, 7'000'041, "dc_module{}_energy_total=7000.041"},
             {0x10104, 7, 2921, "dc_module{}_energy_today=2.921"},
             {0x11E14, 5, 4, "dc_module{}_type=DC module, medium voltage"},
             {0x13201, 7, 131, "dc_module{}_firmware=1.31"},
         }) {
        add_run(rows, row, 0x10000);
    }
    return rows;
}

/// The name in section 4.4.2, whose pieces count down from 0x67.
void add_name(std::vector<Row>& rows, unsigned module) {
    unsigned id = module << 16 | 0x3C67;
    for (const std::uint32_t piece : {0x41424344U, 0x45464748U, 0x494A4B4CU, 0x4D4E4F20U}) {
        rows.push_back({id--, 7, piece, ""});
    }
}

/// An inverter at 1.2.3 that has exactly these parameters.
Bytes answer_from(const std::vector<Row>& rows, const Frame& request) {
    if (request.function == 0x13) {
        return comlynx_frame(
            fmt::format("12 03 00 02 1D 93 {} 00 {} 00 01 02 03 00 00", ascii("A0020000303"), ascii("123400H2106")));
    }
    const unsigned id = big_endian(Bytes{request.data.at(1), request.data.at(3), request.data.at(4)});
    const auto row = std::ranges::find(rows, id, &Row::id);
    return row != rows.end() ? reply(id, row->raw, row->type) : comlynx_frame("12 03 00 02 01 A1 A0");
}

TEST_CASE("ComLynx requests are the guide's, byte for byte") {
    const std::vector<std::pair<Address, std::string>> pings{
        {0x7D7E, "7D 5D 7D 5E 00 15 99 C9"}, {0xFFFF, "FF FF 00 15 B1 8B"}, {0x1FFF, "1F FF 00 15 3B 3F"},
        {0x11FF, "11 FF 00 15 79 91"},       {0x1203, "12 03 00 15 23 9D"}, {0x10FF, "10 FF 00 15 C2 8D"},
        {0x1000, "10 00 00 15 31 4B"},       {0x1001, "10 01 00 15 ED 11"}, {0x10FD, "10 FD 00 15 7A 38"},
        {0x10FE, "10 FE 00 15 1E D7"}};
    for (const auto& [address, rest] : pings) {
        CHECK(wire(ping(address)) == fmt::format("7E FF 03 00 02 {} 7E", rest));
    }
    const std::string head = "7E FF 03 00 02";
    const std::string wildcards = to_hex(Bytes(29, 0xFF));
    CHECK(wire(node_information_request(0x1203)) == head + " 12 03 1D 13 " + wildcards + " C9 35 7E");
    CHECK(wire(node_information_request(0x1002)) == head + " 10 02 1D 13 " + wildcards + " 6D C2 7E");
    CHECK(wire(parameter_request(0x1203, {4, 0x01, 0x02})) == std::string{comlynx_read_total});
}

TEST_CASE("a ComLynx request that needs stuffing is the one composed by the guide's rules") {
    CHECK(wire(parameter_request(0xC6B1, {8, 0x02, 0x2F})) == std::string{comlynx_stuffed_read});
}

TEST_CASE("ComLynx frames are explained by what they ask and whom they name") {
    const std::vector<std::array<std::string_view, 4>> frames{
        {"7E FF 03 12 03 00 02 00 95 82 F8 7E", "reply: ping", "1.2.3", "0.0.2"},
        {comlynx_read_total, "request: parameter energy_total", "0.0.2", "1.2.3"},
        {comlynx_read_node, "request: node information", "14.14.254", "1.1.4"},
        {comlynx_stuffed_read, "request: parameter pv3_current", "0.0.2", "12.6.177"},
        {comlynx_padded_node, "reply: node information", "2.12.55", "0.0.2"},
    };
    for (const auto& [bytes, summary, source, destination] : frames) {
        const Explanation explanation = explain("comlynx", {hex(bytes)});
        CHECK(explanation.summary == std::string{summary});
        CHECK(field_of(explanation, "source") == std::string{source});
        CHECK(field_of(explanation, "destination") == std::string{destination});
    }
}

TEST_CASE("captured ComLynx replies give their stated values") {
    check_replies({hex(comlynx_total)}, "energy_total=120000");
    check_replies({hex(comlynx_node)},
                  "product_number=A0020000204; serial=222000H0705; device_type=2; device_subtype=1");
    check_replies({hex(comlynx_mode)}, "mode_code=60; state=producing");
    check_replies({hex(comlynx_padded_node)}, "product_number=139F0180; serial=010001N101");
    check_replies({hex(comlynx_frost)}, "ambient_temperature=-10");
    CHECK(std::ranges::none_of(decode("comlynx", {hex(comlynx_unsupported)}),
                               [](const auto& entry) { return is_known(entry.second); }));
    CHECK(field_of(explain("comlynx", {hex(comlynx_unsupported)}), "error") == "parameter not supported");
    check_replies({hex(comlynx_read_total), hex(comlynx_module_off)}, "energy_total=null");
}

TEST_CASE("a ComLynx value is decoded by the data type in its reply") {
    const std::vector<Row> types{
        {0, 0x0, 0x1234'5678, "undefined null"},
        {0, 0x1, 0x5500'0001, "boolean 1"},
        {0, 0x2, 0x5555'55FE, "s8 -2"},
        {0, 0x3, 0x5555'FC18, "s16 -1000"},
        {0, 0x4, 0xFFFE'7960, "s32 -100000"},
        {0, 0x5, 0x5555'55FE, "u8 254"},
        {0, 0x6, 0x5555'FC18, "u16 64536"},
        {0, 0x7, 0x8000'0001, "u32 2147483649"},
        {0, 0x8, 0x4366'8000, "float 230.5"},
        {0, 0x8, 0x7FC0'0000, "float null"},
        {0, 0x9, 0x3132'3334, "string null"},
        {0, 0xA, 0x0102'0304, "packed bytes null"},
        {0, 0xB, 0x0102'0304, "packed words null"},
        {0, 0xC, 0x0000'0001, "reserved null"},
        {0, 0x7, 0xFFFF'FFFF, "u32 null"},
        {0, 0x6, 0x0000'FFFF, "u16 null"},
    };
    for (const Row& row : types) {
        const Bytes frame = reply(0x80246, row.raw, row.type);
        const Value power = decode("comlynx", {frame}).at("ac_power");
        CHECK(field_of(explain("comlynx", {frame}), "type") + " " + Catch::StringMaker<Value>::convert(power) ==
              row.expected);
    }
    check_replies({reply(0x40A0A, 0x16, 0xA)}, "module_mask=22");
}

TEST_CASE("every ComLynx error has its name") {
    const std::vector<std::pair<std::string, std::string>> errors{
        {"C1 01", "transmission error 01: checksum error"},
        {"D5 02", "transmission error 02: framing error"},
        {"C1 03", "transmission error 03: buffer overflow"},
        {"D3 04", "transmission error 04: byte time-out"},
        {"A1 10", "application error 10: message not supported"},
        {"B3 11", "application error 11: request not carried out"},
        {"A1 12", "application error 12: illegal number of data bytes"},
        {"A1 A0", "application error A0: no reply from the module"},
        {"A1 01", "application error 01: undocumented"},
    };
    for (const auto& [content, name] : errors) {
        const Explanation explanation = explain("comlynx", {comlynx_frame("12 03 00 02 01 " + content)});
        CHECK(field_of(explanation, "error") == name);
        CHECK(explanation.readings.empty());
    }
}

TEST_CASE("every parameter of appendix C is decoded, and polled") {
    const bool unilynx = GENERATE(false, true);
    std::vector<Row> rows = unilynx ? unilynx_rows() : triplelynx_rows();
    const auto numbers = rows;
    add_name(rows, unilynx ? 4 : 8);
    Rig rig{"comlynx"};
    rig.add_script().intercept = [&](const Frame& request) { return answer_from(rows, request); };
    rig.settings.driver.addresses = {0x1203};
    rig.start();
    REQUIRE(
        rig.line.run_until([&] { return rig.master().progress().searched && rig.master().progress().all_read; }, 20s));
    rig.run_for(16s);
    for (const Row& row : numbers) {
        check_replies({reply(row.id, row.raw, row.type)}, row.expected);
        check_values(rig.seen.one().values, row.expected);
    }
    check_values(rig.seen.one().values,
                 "inverter_name=ABCDEFGHIJKLMNO; serial=123400H2106; product_number=A0020000303");
    check_values(rig.seen.one().values, unilynx ? "model=UniLynx; phases=1" : "model=TripleLynx; phases=3");
    CHECK(rig.sent([](const Frame& frame) { return frame.function == 0x01 && frame.data.at(5) != 0x80; }) == 0);
}

TEST_CASE("product and serial numbers are put together from their pieces") {
    for (const unsigned module : {0x80000U, 0xD0000U}) {
        check_replies({reply(module | 0x3C01, 0x31303430), reply(module | 0x3C02, 0x3139354E),
                       reply(module | 0x3C03, 0x20202020)},
                      "product_number=195N1040");
        check_replies({reply(module | 0x4603, 0x20203132), reply(module | 0x4602, 0x33343536),
                       reply(module | 0x4601, 0x46333638)},
                      "serial=123456F368");
        check_replies({reply(module | 0x4603, 0x20203132), reply(module | 0x4601, 0x46333638)}, "serial=absent");
    }
}

TEST_CASE("ComLynx modes become states by each model's own table") {
    const auto check_modes = [](const Bytes& first, unsigned id, std::string_view table) {
        for (const auto entry : mapping::split(table, ' ')) {
            const auto mode = static_cast<std::uint32_t>(std::stoi(std::string{entry}));
            check_replies({first, reply(id, mode, 5)}, fmt::format("state={}", entry.substr(entry.find(':') + 1)));
        }
    };
    check_modes(reply(0x41E14, 1), 0x40A02, "3:unknown 4:standby 5:starting 6:producing 7:unknown");
    check_modes(reply(0x81E14, 6), 0x80A02,
                "0:off 9:off 10:starting 49:starting 50:starting 59:starting 60:producing 69:producing 70:fault "
                "79:fault 80:sleeping 89:sleeping 90:unknown");
    check_modes(reply(0x81E14, 20), 0x80A02, "0:off 1:sleeping 2:starting 3:producing 4:throttled 6:off 60:unknown");
}

TEST_CASE("ComLynx events are named by each model's own table") {
    for (const auto entry : mapping::split(
             "grid_1 grid_37 fail_safe_38 fail_safe_39 grid_40 grid_99 fail_safe_100 fail_safe_102 pv_103 pv_111 "
             "fail_safe_112 fail_safe_114 pv_115 pv_200 internal_201 internal_212 internal_224 fail_safe_225 "
             "fail_safe_244 event_245 grid_246 internal_247 fail_safe_248 fail_safe_251 internal_252 internal_299 "
             "derate_300 derate_349 fail_safe_350 fail_safe_400 event_401",
             ' ')) {
        const auto code = static_cast<std::uint32_t>(std::stoi(std::string{entry.substr(entry.rfind('_') + 1)}));
        check_replies({reply(0x80A28, code, 6)}, fmt::format("event={}", entry));
    }
    for (const auto entry : mapping::split(
             "0:none 1:internal_supply_3v3 2:internal_supply_5v 3:internal_supply_15v 4:pv_over_voltage "
             "5:snubber_voltage 6:event_6 7:bus_voltage 8:grid_voltage 9:grid_frequency 12:power_module_current 13:ens "
             "14:ens_ram 15:ens_flash_checksum 16:ens_eeprom_checksum 17:hardware_trip 25:over_temperature "
             "26:eeprom_read 27:eeprom_country_settings_checksum 29:eeprom_parameter_limit 44:ens_link "
             "45:grid_impedance 48:pv_configuration 50:earth 51:ens_ram_mismatch",
             ' ')) {
        const auto code = static_cast<std::uint32_t>(std::stoi(std::string{entry}));
        check_replies({reply(0xD0A28, code, 5)}, fmt::format("event={}", entry.substr(entry.find(':') + 1)));
    }
    check_replies({reply(0x81E14, 20), reply(0x80A28, 40)}, "event=event_40");
}

TEST_CASE("the latest event is a fault only while the inverter is known not to run") {
    check_replies({reply(0x80A28, 40)}, "faults=null");
    check_replies({reply(0x80A28, 40), reply(0x80A02, 70)}, "faults=grid_40");
    check_replies({reply(0x80A28, 40), reply(0x80A02, 60)}, "faults=; event=grid_40");
    check_replies({reply(0x80A28, 0), reply(0x80A02, 70)}, "faults=fail_safe");
}

TEST_CASE("the hardware type gives the rated power unless the inverter states it") {
    const std::map<std::uint32_t, int> watts{{1, 1600}, {2, 3200}, {3, 4800}, {6, 10'000}, {7, 12'500}, {8, 15'000}};
    for (const auto& [type, rated] : watts) {
        check_replies({reply(type < 6 ? 0x41E14 : 0x81E14, type, 5)}, fmt::format("rated_power={}", rated));
    }
    check_replies({reply(0x84701, 8000), reply(0x81E14, 6, 5)}, "rated_power=8000");
}

TEST_CASE("a sensor that is not fitted gives no value") {
    check_replies({reply(0x80204, 127, 3), reply(0x80202, 0)}, "module_temperature=null; irradiance=null");
    check_replies({reply(0x80206, 5000), reply(0x80202, 0)}, "irradiance=0");
}

} // namespace
} // namespace tests
