#include "gateway/app/gateway.hpp"
#include "gateway/cli/commands.hpp"
#include "gateway/cli/demo_past.hpp"
#include "gateway/config/profile.hpp"
#include "gateway/config/sections.hpp"
#include "gateway/simulation/far_end.hpp"
#include "gateway/system/socket.hpp"
#include "gateway/system/temporary.hpp"
#include "mapping/documents/table.hpp"
#include "protocols/registry.hpp"

#include <tuple>

namespace gateway::cli {
namespace {

using namespace std::chrono_literals;

void unless_given(Node& section, const std::string& key, const std::string& value) {
    if (section.is_off()) {
        return;
    }
    if (Node& node = section.entry(key); node.kind == Node::Kind::empty) {
        node.kind = Node::Kind::scalar;
        node.scalar = value;
    }
}

std::string usual_or_free(const Endpoint& usual) { return (listen_on(usual) ? usual : Endpoint{usual.host, 0}).str(); }

/// The user's settings, with the simulated buses in place of any others.
Config demo_config(const Sources& sources, const std::list<FarEnd>& ends, const std::filesystem::path& scratch) {
    Node root = sources.tree(Sources::Use::without_buses);
    Node buses{.kind = Node::Kind::list, .place = "the demo", .path = "buses", .key = "buses"};
    for (const FarEnd& end : ends) {
        Node& bus = buses.children.emplace_back();
        unless_given(bus, "name", end.bus().protocol().name);
        unless_given(bus, "protocol", end.bus().protocol().name);
        unless_given(bus, "port", end.port());
        unless_given(bus, "interval", "2s");
        unless_given(bus, "offline_after", "10s");
        if (end.bus().protocol().simulate_profile) {
            Node& devices = bus.entry("devices");
            devices.kind = Node::Kind::list;
            Node& meter = devices.children.emplace_back();
            unless_given(meter, "address", "1");
            unless_given(meter, "profile", usual_meter);
            unless_given(meter, "role", "grid");
            unless_given(meter, "serial", "mains");
        }
    }
    root.entry("buses") = buses;
    // The meter answers first, and would otherwise take unit 1 from the inverters.
    unless_given(root.entry("inverters").entry("mains"), "unit", "200");
    unless_given(root.entry("inverters").entry("mains"), "name", "Grid meter");
    for (const DemoInverter& inverter : demo_inverters) {
        unless_given(root.entry("inverters").entry(std::string{inverter.serial}), "name", std::string{inverter.name});
    }
    // Simulated inverters must not get into a real gateway's state or topics, so these are never taken from a file.
    for (const auto& [key, flag, value] :
         {std::tuple{"name", "--name", std::string{"demo"}}, {"state_dir", "--state-dir", scratch}}) {
        root.entry(key).kind = sources.flags.contains(flag) ? Node::Kind::scalar : Node::Kind::empty;
        unless_given(root, key, value);
    }
    unless_given(root, "save_interval", "5s");
    unless_given(root.entry("history"), "interval", "10s");
    unless_given(root.entry("modbus"), "listen", usual_or_free(default_modbus));
    unless_given(root.entry("http"), "listen", usual_or_free(default_http));
    Config config = read_config(root, sources.base());
    config.control_all = true;
    // The plant's first total would otherwise wait minutes for the end of the search.
    auto bus = config.buses.begin();
    for (const FarEnd& end : ends) {
        bus++->master.driver.addresses = end.bus().fixed_addresses();
    }
    return config;
}

std::string things_to_try(const Gateway& gateway, const std::optional<MqttConfig>& mqtt) {
    std::string text = "Try, in another terminal or a browser:\n";
    if (const auto http = gateway.http_endpoint()) {
        text += fmt::format("  http://{}/\n", http->from_here().str());
    }
    if (!gateway.modbus_endpoints().empty()) {
        const Endpoint modbus = gateway.modbus_endpoints().front().from_here();
        text +=
            fmt::format("  mbpoll -1 -0 -a 1 -r 40084 -p {} {}    # unit 1's power in W\n", modbus.port, modbus.host);
    }
    if (mqtt) {
        text += fmt::format("  mosquitto_sub -h {} -p {} -v -t '{}/+/state'\n", mqtt->broker.host, mqtt->broker.port,
                            mqtt->topics.root());
    } else {
        text += "For MQTT, add --mqtt mqtt://HOST:1883.\n";
    }
    return text + "Ctrl-C ends the demo.\n";
}

std::string live_table(const mapping::Image& image) {
    constexpr std::array<mapping::Point, 7> shown{"name",     "model",        "link",        "state",
                                                  "ac_power", "energy_today", "energy_total"};
    std::map<int, mapping::Row> rows;
    const auto add = [&](const mapping::Device& device) {
        mapping::Row& row = rows[device.unit()] = {std::to_string(device.unit())};
        for (const auto point : shown) {
            row.push_back(with_unit(point, device.value(point)));
        }
    };
    add(image.plant());
    for (const auto& [serial, inverter] : image.members()) {
        add(inverter.device());
    }
    mapping::Table table{{"Unit", "Name", "Model", "Link", "State", "Power", "Today", "Total"}};
    for (auto& [unit, row] : rows) {
        table.push_back(std::move(row));
    }
    const auto watts = [&](mapping::Point point) { return with_unit(point, image.plant().value(point)); };
    return fmt::format("The house takes {}, and the grid gives {}.\n", watts("load_power"), watts("grid_power")) +
           mapping::as_columns(table);
}

} // namespace

int demo(const Arguments& arguments) {
    Loop loop;
    loop.stop_on_signals();
    const auto sky = sky_of(arguments);
    std::list<FarEnd> ends;
    for (const auto& protocol : protocols::all_protocols()) {
        if (protocol.demo_count > 0) {
            ends.emplace_back(loop, protocols::SimulatedBus::of(protocol, protocol.models, protocol.demo_count, sky));
        }
    }
    // The meter sees a house, less what the inverters give.
    const mapping::Image* image = nullptr;
    const auto production = [&image] {
        return image->plant().number("ac_power").value_or(mapping::Decimal{}).to_double();
    };
    const protocols::Protocol& modbus = protocols::modbus_protocol();
    protocols::SimulatedBus metered{modbus};
    metered.add(modbus.simulate_profile(read_profile(flag_value("the demo", usual_meter), {}), 0, sky, production));
    ends.emplace_back(loop, std::move(metered));
    const TemporaryDirectory scratch;
    const Config config = demo_config(arguments.sources, ends, scratch.path());
    const bool redraw = ::isatty(STDOUT_FILENO) == 1 && !arguments.verbose;
    if (redraw) {
        log::set_level(log::Level::warning);
    }
    // A folder that the user has named may become a real gateway's.
    if (config.state_dir == scratch.path() && config.history) {
        invent_past(config.state_dir, sky);
    }
    const Gateway gateway{loop, config};
    image = &gateway.image();
    const std::string hints = things_to_try(gateway, config.mqtt);
    print(hints);
    Timer drawer{loop};
    drawer.every(redraw ? 1s : 5s, [&] {
        const std::string table = live_table(gateway.image());
        print(redraw
                  ? "\x1b[H\x1b[Jpvgate demo: simulated inverters, and a meter at the grid\n\n" + table + "\n" + hints
                  : "\n" + table);
    });
    loop.run();
    return 0;
}

} // namespace gateway::cli
