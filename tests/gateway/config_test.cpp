#include "gateway/config/csv.hpp"
#include "gateway/config/keys.hpp"
#include "gateway/config/sections.hpp"
#include "gateway/config/sources.hpp"
#include "gateway/config/yaml.hpp"
#include "gateway/system/temporary.hpp"
#include "tests/support/catch.hpp"

#include <fmt/format.h>
#include <fstream>

namespace gateway {
namespace {

using namespace std::chrono_literals;
using mapping::Decimal;

const std::string a_bus = "buses:\n  - port: /dev/ttyUSB0\n";

Config config_of(const std::string& text) { return read_config(parse_yaml(text, "f"), "/etc"); }

template <class Read> std::string error_from(const Read& read) {
    try {
        read();
    } catch (const UsageError& error) {
        return error.what();
    }
    return "no error";
}

std::string as_utf16(std::u16string_view text, bool big_endian) {
    std::string bytes;
    for (const char16_t unit : text) {
        bytes += {static_cast<char>(big_endian ? unit >> 8 : unit), static_cast<char>(big_endian ? unit : unit >> 8)};
    }
    return bytes;
}

std::string repeated(const std::string& text, int times) {
    std::string all;
    for (int i = 0; i < times; ++i) {
        all += text;
    }
    return all;
}

std::string block_with(const std::string& registers) {
    return a_bus + "modbus:\n  blocks:\n    - registers:\n" + registers;
}

} // namespace

TEST_CASE("by default nothing listens beyond loopback and nothing may be written") {
    const Config config = config_of(a_bus + "inverters:\n  A1:\n");
    CHECK(config.name == "pvgate");
    CHECK(config.modbus.listeners.at(0).listen.str() == "127.0.0.1:5020");
    CHECK(config.http->listen.str() == "127.0.0.1:8080");
    CHECK(config.modbus.max_connections == 256);
    CHECK_FALSE(config.mqtt);
    CHECK_FALSE(config.inverters.at("A1").control);
    CHECK(config.buses.at(0).name == "ttyUSB0");
    CHECK(config.buses.at(0).master.driver.interval == 5s);
    CHECK(config.buses.at(0).offline_after == 30s);
    CHECK(config.wear.spacing == 60s);
    CHECK(config.history->keep == 35 * 24h);
}

TEST_CASE("a file is read in every encoding and line ending that editors save") {
    const std::u16string wide = u"buses:\r\n  - port: /dev/ttyUSB0\r\n    name: Süd €\r\n";
    for (const std::string& bytes :
         {a_bus + "    name: Süd €", a_bus + "    name: Süd €\n# 40 \xB0\n",
          "\xEF\xBB\xBF" + a_bus + "    name: Süd €\n",
          a_bus + "    name: S\xFC"
                  "d \x80\r\n",
          std::string{"buses:\r  - port: /dev/ttyUSB0\r    name: Süd €\r"}, as_utf16(u"\uFEFF" + wide, false),
          as_utf16(u"\uFEFF" + wide, true), as_utf16(wide, false), as_utf16(wide, true)}) {
        CHECK(config_of(bytes).buses.at(0).name == "Süd €");
    }
}

TEST_CASE("values are read as people write them") {
    const std::vector<std::pair<std::string, mapping::Duration>> times{{"5 s", 5s}, {"2,5s", 2500ms},  {"0s", 0s},
                                                                       {"7", 7s},   {"250 MS", 250ms}, {"1.5min", 90s}};
    for (const auto& [text, time] : times) {
        CHECK(config_of(std::string{a_bus}.append("    interval: ").append(text)).buses.at(0).master.driver.interval ==
              time);
    }
    ::setenv("TEST_SECRET", "a: #b", 1);
    const Config config = config_of(R"(---
Buses:
  - &first {port: "TCP://[::1]:8899", Protocol: SolaX, listen_only: Yes, baud: 9600}
  - {<<: *first, port: tcp://192.0.2.1:23, protocol: AUTO, addresses: 12.6.177, interval: 1min}
state_dir: state
inverters:
  0012345: {control: POWER, rated_power: "3,6 kW"}
  1e3: {control: Off, power_scale: "0,1"}
mqtt:
  url: MQTTS://broker/
  username: $${literal}
  password: ${TEST_SECRET}
  discovery_prefix: off
  prefix: ${TEST_UNSET:-solar}/
http: off
modbus: {listen: 502}
)");
    CHECK(config.buses.at(0).port.server == Endpoint{"::1", 8899});
    CHECK(config.buses.at(0).master.protocol->name == "solax");
    CHECK(config.buses.at(1).master.protocol->name == "comlynx");
    CHECK(config.buses.at(1).master.driver.addresses == std::vector<std::uint16_t>{0xC6B1});
    CHECK(config.buses.at(1).master.channel.listen_only);
    CHECK(config.buses.at(1).offline_after == 3min);
    CHECK(config.buses.at(1).master.driver.options.at("1e3").at("power_scale") == "0.1");
    CHECK(config.state_dir == "/etc/state");
    CHECK(config.inverters.at("0012345").control);
    CHECK(config.inverters.at("0012345").rated_power == Decimal{3600});
    CHECK(config.mqtt->url() == "mqtts://broker:8883");
    CHECK(config.mqtt->username == "${literal}");
    CHECK(config.mqtt->password == "a: #b");
    CHECK(config.mqtt->topics.root() == "solar/pvgate");
    CHECK(config.mqtt->topics.discovery_prefix.empty());
    CHECK(config.modbus.listeners.at(0).listen.str() == "127.0.0.1:502");
    CHECK_FALSE(config.http);
}

TEST_CASE("parity and stop bits replace the protocol's own, each by itself") {
    using protocols::LineFormat;
    using protocols::Parity;
    const auto format_with = [](const std::string& keys) {
        return config_of(a_bus + keys).buses.at(0).master.channel.format({9600, Parity::even, 1});
    };
    CHECK(format_with("") == LineFormat{9600, Parity::even, 1});
    CHECK(format_with("    parity: None\n") == LineFormat{9600, Parity::none, 1});
    CHECK(format_with("    parity: odd\n    baud: 2400\n") == LineFormat{2400, Parity::odd, 1});
    CHECK(format_with("    stop_bits: 2\n") == LineFormat{9600, Parity::even, 2});
}

TEST_CASE("a mistake gives file and line and cause, and never a password") {
    const std::string power = "        - {point: ac_power, address: 3000, type: int32}\n";
    const std::vector<std::array<std::string, 3>> cases{
        {"", "f:1", "no bus is given"},
        {"buses:\n  - prot: /dev/ttyUSB0\n", "f:2", R"(did you mean "port"?)"},
        {"buses:\n  - name: roof\n", "f:2", R"(buses[0] needs "port")"},
        {"buses:\n  port: /dev/ttyUSB0\n", "f:1", "start each entry with"},
        {"buses:\n\t- port: /dev/ttyUSB0\n", "f:2", "a tab; use spaces"},
        {"buses:\n  - port: 192.0.2.1:23\n", "f:2", "tcp://host:port"},
        {a_bus + "    interval: 1s\n    Interval: 2s\n", "f:4", "duplicate key \"Interval\", first given at f:3"},
        {R"(buses: [{port: "tty\eS0"}])", "f:1", "no control character"},
        {a_bus + "    interval: soon\n", "f:3", "must be a time"},
        {a_bus + "    interval: -5s\n", "f:3", "must be a time"},
        {a_bus + "    interval: 60s\n    offline_after: 30s\n", "f:4", "longer than the interval"},
        {a_bus + "    protocol: solex\n", "f:3", R"(did you mean "solax"?)"},
        {a_bus + "    protocol: jfy\n    addresses: [2]\n", "f:4", "hands out its own addresses"},
        {a_bus + "    addresses: [1.2]\n", "f:3", "such as 12.6.177"},
        {a_bus + "    baud: 300\n", "f:3", "must be one of 1200, 2400"},
        {a_bus + "    parity: mark\n", "f:3", "none, even"},
        {a_bus + "    stop_bits: 3\n", "f:3", "from 1 to 2"},
        {a_bus + "    stop_bits: 1.5\n", "f:3", "from 1 to 2"},
        {a_bus + "    listen_only: maybe\n", "f:3", "true or false"},
        {a_bus + "  - port: /dev/../dev/ttyUSB0\n", "f:3", "already has this port"},
        {a_bus + "    name: \"roof\n    interval: 5s\n", "f:", "not valid YAML"},
        {a_bus + "name: my roof\n", "f:3", "letters, digits"},
        {a_bus + "---\nname: roof\n", "f:4", "a second YAML document"},
        {a_bus + "inverters:\n  A: {unit: 3}\n  B: {unit: 3}\n", "f:5", R"(unit 3 is already given to "A")"},
        {a_bus + "inverters:\n  A: {unit: 247}\n", "f:4", "modbus.plant_unit"},
        {a_bus + "inverters:\n  A: {control: on}\n", "f:4", "control cannot be"},
        {a_bus + "inverters:\n  A: {rated_power: 12.500}\n", "f:4", "thousands separator"},
        {a_bus + "inverters:\n  A: {name: \"\\e[31m\"}\n", "f:4", R"(not "\x1B[31m")"},
        {a_bus + "http:\n  listen: 0.0.0.0:5020\n", "f:4", "clashes with the listener on 127.0.0.1:5020"},
        {a_bus + "modbus:\n  allow: [10.0.0.0/33]\n", "f:4", "such as 192.168.1.0/24"},
        {a_bus + "modbus:\n  listeners: [{listen: 502, buses: [ttyUSB1]}]\n", "f:4", R"(did you mean "ttyUSB0"?)"},
        {a_bus + "mqtt:\n  url: mqtt://h\n  password: ${TEST_UNSET}\n", "f:5", "\"TEST_UNSET\" is not set"},
        {a_bus + "mqtt:\n  url: mqtt://h\n  password: !secret hunter2\n", "f:5", "use ${VARIABLE}"},
        {a_bus + "mqtt:\n  url: mqtt://h\n  password: *hunter2\n", "f:5", "not valid YAML"},
        {a_bus + "mqtt: {url: mqtt://h, password:hunter2}\n", "f:3", "put a space after the colon"},
        {a_bus + "mqtt: mqtt://me:hunter2@h\n", "f:3", "key: value"},
        {a_bus + "mqtt:\n  url: http://me:hunter2@h\n", "f:4", "mqtt://host:1883"},
        {a_bus + "mqtt:\n  url: mqtt://h\n  ca_file: /dev/null\n", "f:5", "mqtts://"},
        {a_bus + "mqtt:\n  url: mqtt://h\n  prefix: a/#\n", "f:5", "a topic with no"},
        {a_bus + "history: off\nmqtt:\n  url: mqtt://h\n  history: true\n", "f:6", "history cannot be off"},
        {block_with(power + "        - {point: dc_power, address: 3001, type: int16}\n"), "f:7", "overlaps ac_power"},
        {block_with(power + "      unit: 999\n"), "f:7", "from 1 to 247"},
        {block_with(power + "      inverter: ''\n"), "f:7", "inverter"},
        {block_with(power + "    - registers:\n" + power), "f:7", "overlaps modbus.blocks[0]"},
        {block_with("        - {point: ac_power, address: 40084, type: int16}\n"), "f:5", "overlaps SunSpec"},
        {block_with("        - {point: ac_power, address: 1, type: int16}\n"), "f:5", "overlaps the built-in points"},
        {block_with("        - {point: ac_pwer, address: 3000, type: int16}\n"), "f:6", R"(did you mean "ac_power"?)"},
        {block_with("        - {point: ac_power, address: 65535, type: int32}\n"), "f:6", "from 0 to 65534"},
        {block_with("        - {point: ac_power, address: 3000, type: int16, scale: 0}\n"), "f:6", "other than 0"},
        {block_with("        - {point: serial, address: 3000, type: int16}\n"), "f:6", "must be string"},
        {"name: " + repeated("x", 20'000), "f:1", "longer than the limit"},
        {"name: " + repeated("[", 5000), "f:1", "nested deeper than the limit"},
        {"a: &a x\nb:\n" + repeated("  - *a\n", 5000), "f:4099", "limit of 4096 aliases"},
        {"a: &a [x" + repeated(",x", 99) + "]\nb: &b [*a" + repeated(",*a", 99) + "]\nc: [*b" + repeated(",*b", 99) +
             "]\n",
         "f:3", "aliases included"},
        {"a: &a [*a]\n", "f:1", "inside what it refers to"},
        {a_bus + std::string{"name: a\0b\n", 10}, "f:3", "control character"},
    };
    for (const auto& [text, place, cause] : cases) {
        const std::string error = error_from([&, &yaml = text] { config_of(yaml); });
        INFO(text.substr(0, 200) << "\n" << error);
        CHECK(error.starts_with(place + (place.ends_with(':') ? "" : ":")));
        CHECK(error.contains(cause));
        CHECK_FALSE(error.contains("hunter2"));
    }
}

TEST_CASE("a key that protects something is refused when it is empty") {
    const std::vector<std::pair<std::string, std::string>> keys{
        {"http:\n  password", "http.password is empty; put a password in quotes"},
        {"http:\n  password_file", "http.password_file is empty"},
        {"http:\n  allow", "http.allow is empty"},
        {"modbus:\n  allow", "modbus.allow is empty"},
        {"modbus:\n  Allow_Writes", "modbus.Allow_Writes is empty"},
        {"modbus:\n  listeners:\n    - listen: 502\n      buses", "modbus.listeners[0].buses is empty"},
        {"mqtt:\n  url: mqtts://h\n  ca_file", "mqtt.ca_file is empty"},
        {"control:\n  daily_writes", "control.daily_writes is empty"},
        {"control:\n  min_spacing", "control.min_spacing is empty"},
        {"    listen_only", "buses[0].listen_only is empty"}};
    for (const auto& [key, cause] : keys) {
        for (const char* value :
             {"", "#hunter2", "&hunter2", R"("")", "''", "~", "null", "${TEST_UNSET:-}", "\n#   - 192.0.2.1"}) {
            const std::string text = fmt::format("{}{}: {}\n", a_bus, key, value);
            const std::string error = error_from([&] { config_of(text); });
            INFO(text << error);
            CHECK(error.contains(cause));
            CHECK_FALSE(error.contains("hunter2"));
        }
    }
    CHECK(
        error_from([] { config_of(a_bus + "modbus: {listeners: [{listen: 502, buses: []}]}"); }).contains("is empty"));
    const Config closed = config_of(a_bus + "modbus: {allow_writes: []}\nhttp: {allow: [], password: '#hunter2'}\n");
    CHECK_FALSE(admits(closed.modbus.allow_writes, "127.0.0.1"));
    CHECK_FALSE(admits(closed.http->allow, "127.0.0.1"));
    CHECK(closed.http->password == "#hunter2");
}

TEST_CASE("an empty variable is unset, and a full one fills an empty key") {
    const TemporaryDirectory directory;
    const std::string file = directory.path() / "pvgate.yaml";
    const auto password_with = [&](const std::string& text, const char* variable) {
        std::ofstream{file} << text;
        ::setenv("PVGATE_HTTP_PASSWORD", variable, 1);
        const Config config = Sources{file, {}}.load(Sources::Use::without_buses);
        ::unsetenv("PVGATE_HTTP_PASSWORD");
        return config.http->password;
    };
    CHECK(password_with("http:\n", "").empty());
    CHECK(password_with("http: {password: filed}\n", "") == "filed");
    CHECK(password_with("http:\n  password:\n", "given") == "given");
}

TEST_CASE("a settings file may have exactly 1 MiB") {
    const TemporaryDirectory directory;
    const std::string file = directory.path() / "pvgate.yaml";
    const auto load = [&] { return Sources{file, {}}.load(Sources::Use::without_buses); };
    std::ofstream{file} << repeated(std::string(1023, '#') + "\n", 1024);
    CHECK(error_from(load) == "no error");
    std::ofstream{file, std::ios::app} << "#";
    CHECK(error_from(load) == file + ": the file is larger than the limit of 1 MiB");
}

TEST_CASE("numbers are read as spreadsheets write them, unless they are ambiguous") {
    const auto number = [](const char* text) { return Node{.kind = Node::Kind::scalar, .scalar = text}.number(); };
    for (const char* text : {"3000", "3000.0", "3000,00", "3E+03", "0xBB8"}) {
        CHECK(number(text) == Decimal{3000});
    }
    CHECK(number("1E-06") == Decimal{1, 6});
    CHECK(number("0,001") == Decimal{1, 3});
    CHECK_FALSE(number("1.5E-06"));
    CHECK_FALSE(number("3E"));
    CHECK_THROWS_AS(number("3.000"), UsageError);
    CHECK_THROWS_AS(number("1,000"), UsageError);
}

TEST_CASE("buses share unit ids exactly where a listener joins them") {
    const auto spaces = [](const std::string& modbus) {
        std::string text;
        for (const auto& bus :
             config_of("buses: [{port: a}, {port: b}, {port: c}, {port: d}]\n" + modbus).image_settings().buses) {
            text += std::to_string(bus.unit_space);
        }
        return text;
    };
    CHECK(spaces("") == "0000");
    CHECK(spaces("modbus: off") == "0000");
    CHECK(spaces(
              "modbus: {listeners: [{listen: 1, buses: [b, c]}, {listen: 2, buses: [a, c]}, {listen: 3, buses: d}]}") ==
          "0003");
}

TEST_CASE("a network holds the addresses under its prefix") {
    const auto holds = [](const char* network, const char* host) {
        return admits(std::vector{Network::parse(network).value()}, host);
    };
    CHECK(holds("192.168.4.0/22", "192.168.7.255"));
    CHECK_FALSE(holds("192.168.4.0/22", "192.168.8.0"));
    CHECK(holds("fd00::/8", "fdab::1"));
    CHECK_FALSE(holds("0.0.0.0/0", "fdab::1"));
    CHECK_FALSE(admits(std::vector<Network>{}, "127.0.0.1"));
}

TEST_CASE("a CSV is read as spreadsheets save it") {
    for (const std::string& bytes :
         {std::string{"point,address,scale\nac_power,3000,\"0,1\""},
          std::string{"sep=;\r\nMy \"tags\";;\r\n\r\nAddress;Comment;POINT;Scale\r\n;;;\r\n3000;\"a;\r\n\"\"b\"\"\"; "
                      "ac_power\xA0;0,1;;\r\n;only a remark;;\r\n"},
          as_utf16(u"\uFEFFpoint\taddress\tscale\r\nac_power\t3000\t0,1\r\n", false)}) {
        const Node rows = parse_csv(bytes, "t", keys::tag);
        REQUIRE(rows.items().size() == 1);
        CHECK(rows.items()[0].require("point").text() == "ac_power");
        CHECK(rows.items()[0].require("address").text() == "3000");
        CHECK(rows.items()[0].require("scale").text() == "0,1");
    }
    const std::vector<std::pair<std::string, std::string>> wrong{
        {"name;register\n", "t:1: no heading row"},
        {"point,address,scale\n\nac_power,3000,0,1\n", "t:3: the row has more cells"},
        {"point,address,scale,\nac_power,3000,0,1\n", "t:2: the row has more cells"},
        {"title\npoint;address;Scale factor\n", R"(t:2: unknown column "Scale factor"; did you mean "scale"?)"},
        {"point;address;address\n", "t:1: there are two columns"},
        {"point;address\n\"ac_power;3000\n", "t:2: a quote is never closed"},
        {"PK\x03\x04", "t: this is a workbook"},
    };
    for (const auto& [text, error] : wrong) {
        INFO(text);
        CHECK(error_from([&, &csv = text] { parse_csv(csv, "t", keys::tag); }).starts_with(error));
    }
}

TEST_CASE("the grid and the RTU slaves are read, and their mistakes named") {
    const Config config = config_of(a_bus + R"(
grid: {meter: mains, stale_after: 2s}
modbus:
  listen: off
  allow_writes: [10.0.0.1]
  serial:
    - {port: /dev/ttyUSB1}
    - {port: /dev/ttyUSB2, baud: 19200, parity: Even, stop_bits: 2, units: [7, 255], buses: ttyUSB0, writes: yes}
)");
    CHECK((config.image_settings().grid.meter == "mains" && config.image_settings().grid.stale_after == 2s));
    CHECK(config.image_settings().buses.at(0).interval == 5s);
    const auto& slaves = config.modbus.serial;
    CHECK((slaves.at(0).format == protocols::LineFormat{9600} && !slaves.at(0).may_write));
    CHECK((slaves.at(1).format == protocols::LineFormat{19200, protocols::Parity::even, 2} && slaves.at(1).may_write));
    CHECK(slaves.at(1).units == std::set{7, 255});

    const auto [text, cause] = GENERATE(table<std::string, std::string>({
        {"modbus: {serial: [{port: /dev/ttyUSB0}]}", "the bus \"ttyUSB0\" already has this port"},
        {"modbus: {serial: [{port: /dev/a}, {port: /dev/a}]}", "modbus.serial[0] already has this port"},
        {"modbus: {serial: [{port: 'modbus://127.0.0.1'}]}", "served by modbus.listen"},
        {"modbus: {serial: [{baud: 9600}]}", "port"},
        {"modbus: {serial: [{port: /dev/a, units: []}]}", "is empty; name the units"},
        {"modbus: {serial: [{port: /dev/a, units: [0]}]}", "247"},
        {"modbus: {serial: [{port: /dev/a, writes: }]}", "write true or false"},
        {"modbus: {serial: [{port: /dev/a, parity: mark}]}", "even"},
        {"grid: {stale_after: 0s}", "grid.stale_after"},
        {"grid: {metre: mains}", "meter"},
    }));
    const std::string error = error_from([&, &more = text] { config_of(a_bus + more); });
    INFO(error);
    CHECK((error.starts_with("f:3") && error.contains(cause)));
}

TEST_CASE("an RTU slave joins the unit ids of the buses that it serves") {
    const std::string apart =
        a_bus + "  - port: /dev/ttyUSB1\nmodbus:\n  listeners: [{listen: 5021, buses: ttyUSB0}]\n";
    CHECK(config_of(apart).image_settings().buses.at(1).unit_space == 1);
    CHECK(config_of(apart + "  serial: [{port: /dev/a}]").image_settings().buses.at(1).unit_space == 0);
}

} // namespace gateway
