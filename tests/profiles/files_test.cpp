#include "gateway/config/profile_keys.hpp"
#include "gateway/config/text_file.hpp"
#include "tests/profiles/bench.hpp"

#include <nlohmann/json.hpp>

namespace tests {
namespace {

using namespace gateway;

const std::filesystem::path docs = PVGATE_SOURCE_DIR "/docs";

std::string error_of(const std::function<void()>& read) {
    try {
        read();
    } catch (const UsageError& error) {
        return error.what();
    }
    return "no error";
}

TEST_CASE("every built-in profile has samples, and their frames give their values") {
    for (const std::string name :
         {"sdm120", "sdm230", "sdm630", "sdm72", "ddsu666", "dtsu666", "em24", "em340", "sunspec", "growatt-v1",
          "growatt-v2", "solax-mic", "sofar", "deye-string", "huawei-sun2000", "goodwe-dt"}) {
        CHECK(profile_named(name)->recognise);
    }
    for (const auto& profile : profile_catalogue()) {
        CHECK_FALSE(profile->samples.empty());
        for (const profile::Sample& sample : profile->samples) {
            INFO(sample.place);
            CHECK_FALSE(sample.values.empty());
            const std::string fault = fault_in(*profile, sample);
            INFO(fault);
            CHECK(fault.empty());
        }
    }
}

TEST_CASE("a mistake in a profile gets its file, its line and its cause") {
    const std::string head = "kind: meter\nregisters:\n";
    const std::string volts = "  ac_voltage_l1: {table: input, address: 0, type: float32}\nsamples:\n";
    const std::vector<std::pair<std::string, std::string>> cases{
        {"registers:\n  ac_power: 1\n", R"(my.yaml:1: the top level needs "kind")"},
        {head + "  ac_powr: 1\n", R"(my.yaml:3: unknown point "ac_powr"; did you mean "ac_power"?)"},
        {head + "  ac_power: {adress: 1}\n",
         R"(my.yaml:3: unknown key "adress" in registers.ac_power; did you mean "address"?)"},
        {head + "  ac_power: {address: 65535, type: int32}\n",
         "my.yaml:3: registers.ac_power.address must be a whole number from 0 to 65534"},
        {head + "  ac_power: {address: 1, type: float}\n", R"(did you mean "float32"?)"},
        {head + "  ac_power: {address: 1, scale: 0}\n",
         "my.yaml:3: registers.ac_power.scale must be a number other than 0"},
        {head + "  ac_power: {address: 1, type: string, length: 2}\n",
         "my.yaml:3: ac_power cannot be read from the type string"},
        {head + "  ac_power: {address: 1, type: int16, mask: 15}\n", "my.yaml:3: registers.ac_power.mask must be"},
        {head + "  ac_power: {address: 1, scale_factor: 200}\n",
         "my.yaml:3: registers.ac_power needs holding registers 1 to 200 in one read"},
        {head + "  ac_power: [{address: 1}, {address: 1, table: input}]\n",
         "my.yaml:3: registers.ac_power takes registers from both tables"},
        {head + "  ac_power: {address: 1, when: {address: 2, is: 9..3}}\n", "nor a rising range"},
        {head + "  state: {address: 1}\n", R"(my.yaml:3: registers.state needs "names")"},
        {head + "  state: {address: 1, names: {1: produsing}}\n", R"(did you mean "producing"?)"},
        {head + "  link: 1\n", "my.yaml:3: link is pvgate's own"},
        {head + "  model: {value: X}\n", "my.yaml:2: no live value is read"},
        {head + volts + "  - frames: [01 04 00 00 00 02 71 CC]\n", "my.yaml:5: frame 1 is not one Modbus RTU frame"},
        {head + volts +
             "  - frames: [01 04 00 00 00 02 71 CB, 01 04 04 43 66 33 34 1B 38]\n    values: {ac_voltage_l1: 23.02}\n",
         "my.yaml:5: the frames give 230.2 V for ac_voltage_l1, and the sample says 23.02 V"},
    };
    for (const auto& mistake : cases) {
        const std::string error = error_of([&] { parse_profile(mistake.first, "my.yaml"); });
        INFO(error);
        CHECK(error.contains(mistake.second));
    }
}

TEST_CASE("a profile may be saved as Windows does") {
    std::string saved = "\xFF\xFE";
    for (const char c : std::string{"Kind: Meter\r\nregisters:\r\n  AC_Power: {address: 0x0c, scale: \"0,1\"}\r\n"}) {
        saved += {c, '\0'};
    }
    const profile::Cell cell = parse_profile(saved, "my.yaml")->map.fields.at(0).sources.at(0).cell;
    CHECK(cell.range.start == 12);
    CHECK(cell.scale == Decimal{1, 1});
}

TEST_CASE("devices imply Modbus and their factory's line, and mistakes among them are named") {
    CHECK(bus_settings("devices: [{address: 1, profile: sdm120}]").channel.baud == 2400);
    CHECK(bus_settings("baud: 19200, devices: [{address: 1, profile: ddsu666}]").channel.stop_bits == std::nullopt);
    CHECK(bus_settings("profile: goodwe-dt").driver.addresses == std::vector<std::uint16_t>{247});
    CHECK(bus_settings("devices: [{address: 1}]").protocol == &modbus_protocol());
    const std::vector<std::pair<std::string, std::string>> cases{
        {"devices: [{address: 0, profile: sdm630}]", "from 1 to 247"},
        {"devices: [{address: 1, profile: sdm631}]", R"(did you mean "sdm630"?)"},
        {"devices: [{address: 1, profile: ./absent.yaml}]", "pvgate.yaml:1: absent.yaml: no such file"},
        {"devices: [{address: 1}, {address: 1}]", "the address 1 is listed twice"},
        {"devices: [{address: 1, profile: sofar, role: grid}]", "role is for a meter"},
        {"protocol: solax, devices: [{address: 1}]", R"("devices" is for Modbus)"},
    };
    for (const auto& mistake : cases) {
        const std::string error = error_of([&] { bus_settings(mistake.first); });
        INFO(error);
        CHECK(error.contains(mistake.second));
    }
}

TEST_CASE("the profile's schema and its page have exactly the keys that are read, and the page's example works") {
    const auto schema = nlohmann::json::parse(read_file(docs / "profile.schema.json"));
    const std::string page = read_file(docs / "profiles.md");
    const std::map<std::string, std::vector<keys::Keys>> sections{{"", {keys::profile}},
                                                                  {"model", {keys::model}},
                                                                  {"variant", {keys::variant}},
                                                                  {"cell", {keys::cell}},
                                                                  {"limit", {keys::limit}},
                                                                  {"source", {keys::cell, keys::source}},
                                                                  {"test", {keys::cell, keys::condition}},
                                                                  {"sample", {keys::sample}}};
    for (const auto& [name, lists] : sections) {
        std::set<std::string> wanted;
        for (const keys::Keys& list : lists) {
            wanted.insert(list.begin(), list.end());
        }
        std::set<std::string> described;
        for (const auto& property : (name.empty() ? schema : schema.at("$defs").at(name)).at("properties").items()) {
            described.insert(property.key());
            INFO(property.key());
            CHECK(page.contains("`" + property.key() + "`"));
        }
        CHECK(described == wanted);
    }
    const auto begin = page.find("```yaml\n") + 8;
    CHECK(parse_profile(page.substr(begin, page.find("```", begin) - begin), "profiles.md")->samples.size() == 1);
}

} // namespace
} // namespace tests
