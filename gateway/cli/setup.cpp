#include "gateway/bus/adapters.hpp"
#include "gateway/cli/bus_entry.hpp"
#include "gateway/cli/setup_broker.hpp"
#include "gateway/cli/setup_file.hpp"
#include "gateway/config/fields.hpp"
#include "gateway/system/service.hpp"

#include <fmt/format.h>

namespace gateway::cli {
namespace {

struct Findings {
    std::string buses;
    std::string inverters;
    std::set<std::string> serials;
    bool has_grid_meter = false;
};

std::vector<std::string> chosen_ports(const Dialogue& dialogue) {
    const std::vector<Adapter> adapters = list_adapters();
    fmt::print(stderr, "{}\n", adapters.empty() ? "No USB adapter is plugged in." : "These adapters are plugged in:");
    for (const Adapter& adapter : adapters) {
        fmt::print(stderr, "  {}{}\n", adapter.path, adapter.seems_foreign ? "  (seems to be for something else)" : "");
    }
    std::vector<std::string> ports;
    for (const auto& [path, foreign] : adapters) {
        if (dialogue.agrees(fmt::format("Look for inverters on {}?", path), !foreign)) {
            ports.push_back(path);
        }
    }
    if (ports.empty()) {
        ports.push_back(dialogue.ask("A serial device, or a serial server as tcp://host:port (Enter to give up)"));
    }
    if (ports.front().empty()) {
        throw std::runtime_error(
            "There is no port to set up. Plug an RS485 adapter in, or name one: pvgate setup PORT");
    }
    return ports;
}

std::string name_for(const Found& found, const Dialogue& dialogue) {
    const std::string& serial = found.identity.serial;
    fmt::print(stderr, "{} {}: {} now\n", make_of(found), serial,
               with_unit("ac_power", found.device.value("ac_power")));
    while (true) {
        const std::string name = dialogue.ask("  Its name, such as Garage", serial);
        try {
            return read_label(flag_value("  The name", name));
        } catch (const UsageError& error) {
            if (dialogue.is_mute()) {
                throw;
            }
            fmt::print(stderr, "{}\n", error.what());
        }
    }
}

void look_at(const Arguments& arguments, const Dialogue& dialogue, Findings& findings) {
    Visit visit{arguments};
    fmt::print(stderr, "Looking at {}, which can take a few minutes.\n", visit.config().port.name);
    try {
        visit.search([](const protocols::Progress& progress) { return progress.swept && progress.live_read; });
    } catch (const NobodyFound& error) {
        fmt::print(
            stderr,
            "{}\nAt night that is as it should be, since inverters sleep. The port is written down all the same, and "
            "the gateway finds them in the morning. Run setup again in daylight to name them.\n",
            error.what());
    }
    std::string grid_meter;
    for (const auto& [serial, found] : visit.devices()) {
        if (findings.serials.insert(serial).second) {
            findings.inverters += inverter_entry(found, name_for(found, dialogue));
        }
        if (is_meter(found) && !findings.has_grid_meter &&
            dialogue.agrees("  Does it sit at the grid connection?", false)) {
            findings.has_grid_meter = true;
            grid_meter = serial;
        }
    }
    findings.buses += bus_entry(visit, arguments, grid_meter);
}

std::string page_section(const Dialogue& dialogue) {
    const bool open = dialogue.agrees("May the other computers on this network see the status page?", false);
    fmt::print(stderr, "The status page will be at http://{}:{}/\n", open ? host_name() + ".local" : default_http.host,
               default_http.port);
    return fmt::format("# The status page. 127.0.0.1 is this computer alone, and 0.0.0.0 the whole network.\n"
                       "http:\n  listen: {}:{}\n",
                       open ? "0.0.0.0" : default_http.host, default_http.port);
}

} // namespace

int setup(const Arguments& arguments) {
    const Dialogue dialogue{arguments.yes};
    const SetupFile file{arguments.output, dialogue};
    const auto& flags = arguments.sources.flags;
    const auto ports = flags.contains("PORT") ? std::vector{flags.at("PORT")} : chosen_ports(dialogue);
    // Before the search, so that a wrong login costs no minutes.
    const std::string broker = broker_section(dialogue, arguments);
    Findings findings;
    for (const std::string& port : ports) {
        Arguments one = arguments;
        one.sources.flags["PORT"] = port;
        try {
            look_at(one, dialogue, findings);
        } catch (const UsageError&) {
            throw;
        } catch (const std::runtime_error& error) {
            fmt::print(stderr, "{}\n", error.what());
        }
    }
    if (findings.buses.empty()) {
        throw std::runtime_error("No port could be used, so nothing was written.");
    }
    std::string text = "# pvgate's configuration. After a change, run pvgate reload.\n";
    text += file.is_the_services() ? fmt::format("state_dir: {}\n", service_state_dir.string()) : "";
    text += "\n# Each bus is one cable, with all the inverters on it.\nbuses:\n" + findings.buses;
    text += findings.inverters.empty() ? "" : "\n# Names, by serial number.\ninverters:\n" + findings.inverters;
    text += "\n" + broker + "\n" + page_section(dialogue);
    file.write(text);
    print(fmt::format("{} is written, and valid. To start the gateway:\n  {}\n", file.path().string(),
                      file.is_the_services() ? "sudo systemctl enable pvgate && sudo systemctl restart pvgate"
                                             : "pvgate run -c " + file.path().string()));
    return 0;
}

} // namespace gateway::cli
