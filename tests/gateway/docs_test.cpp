// Holds the shipped reference pages, schema and examples to the code.
#include "gateway/config/keys.hpp"
#include "gateway/config/sources.hpp"
#include "gateway/config/text_file.hpp"
#include "mapping/documents/table.hpp"
#include "protocols/registry.hpp"
#include "tests/support/catch.hpp"

#include <algorithm>
#include <fstream>
#include <nlohmann/json.hpp>

namespace gateway {
namespace {

const std::filesystem::path docs = PVGATE_SOURCE_DIR "/docs";

std::string point_reference() {
    mapping::Table table{{"Point", "Unit", "Topic", "Address", "Type", "Scale", "Read from"}};
    for (const mapping::Tag& tag : mapping::native_block().tags) {
        const auto point = mapping::Point::find(tag.name).value();
        std::string sources;
        for (const auto& protocol : protocols::all_protocols()) {
            sources +=
                std::ranges::count(protocol.points, point) == 0 ? "" : (sources.empty() ? "" : ", ") + protocol.name;
        }
        const bool text = tag.encoding == mapping::Encoding::string;
        table.push_back({tag.name, std::string{tag.unit},
                         point.group() == mapping::Group::status ? "" : std::string{name_of(point.group())},
                         std::to_string(tag.address),
                         std::string{name_of(tag.encoding)} + (text ? " " + std::to_string(tag.words) : ""),
                         text ? "" : tag.scale.str(), sources.empty() ? "pvgate" : sources});
    }
    return mapping::as_markdown(table);
}

std::map<std::string, keys::Keys> sections() {
    keys::Keys inverter = keys::inverter;
    for (const auto& protocol : protocols::all_protocols()) {
        std::ranges::transform(protocol.options, std::back_inserter(inverter), &protocols::Option::key);
    }
    return {{"", keys::top},
            {"bus", keys::bus},
            {"inverter", inverter},
            {"control", keys::control},
            {"modbus", keys::modbus},
            {"listener", keys::listener},
            {"block", keys::block},
            {"tag", keys::tag},
            {"mqtt", keys::mqtt},
            {"http", keys::http},
            {"history", keys::history},
            {"grid", keys::grid},
            {"serial", keys::serial},
            {"grid_mqtt", keys::grid_mqtt},
            {"serve", keys::serve}};
}

} // namespace

TEST_CASE("docs/points.md is what the tables give", "[reference]") {
    const std::string page = read_file(docs / "points.md");
    const std::string wanted = page.substr(0, page.find("| Point | Unit | Topic")) + point_reference();
    if (std::getenv("PVGATE_UPDATE_DOCS") != nullptr) {
        std::ofstream{docs / "points.md"} << wanted;
    }
    INFO("renew it with: PVGATE_UPDATE_DOCS=1 build/test_gateway [reference]");
    CHECK((read_file(docs / "points.md") == wanted));
}

TEST_CASE("the schema and the manual have exactly the keys that are read") {
    const auto schema = nlohmann::json::parse(read_file(docs / "pvgate.schema.json"));
    const std::string manual = read_file(docs / "configuration.md");
    for (const auto& [name, wanted] : sections()) {
        std::set<std::string> described;
        for (const auto& property : (name.empty() ? schema : schema.at("$defs").at(name)).at("properties").items()) {
            described.insert(property.key());
            INFO(property.key());
            CHECK(manual.contains("`" + property.key() + "`"));
        }
        CHECK(described == std::set(wanted.begin(), wanted.end()));
    }
    for (const Shortcut& shortcut : shortcuts()) {
        INFO(shortcut.variable);
        CHECK(manual.contains("`" + std::string{shortcut.variable} + "`"));
    }
}

TEST_CASE("the example configurations are valid") {
    int examples = 0;
    for (const auto& entry : std::filesystem::directory_iterator{docs / "examples"}) {
        if (entry.path().extension() == ".yaml") {
            INFO(entry.path());
            CHECK_NOTHROW(Sources{entry.path(), {}}.load(Sources::Use::without_buses));
            ++examples;
        }
    }
    CHECK(examples > 0);
}

} // namespace gateway
