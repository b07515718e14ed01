#include "gateway/cli/commands.hpp"
#include "gateway/config/fields.hpp"
#include "gateway/config/profile.hpp"
#include "gateway/config/text_file.hpp"
#include "gateway/simulation/meter_mode.hpp"
#include "gateway/system/log.hpp"
#include "mapping/core/text.hpp"
#include "mapping/documents/json_writer.hpp"
#include "protocols/profile/profile.hpp"
#include "protocols/registry.hpp"
#include "protocols/replay/replay.hpp"

namespace gateway::cli {
namespace {

namespace fs = std::filesystem;

/// What a meter on a simulated bus measures beside the house.
using Neighbours = std::shared_ptr<std::vector<protocols::SimulatedInverter*>>;

std::function<double()> production_of(const Neighbours& neighbours) {
    return [neighbours] {
        double watts = 0;
        for (protocols::SimulatedInverter* device : *neighbours) {
            watts += device->watts(steady_now()).value_or(0);
        }
        return watts;
    };
}

/// The last model stands for all further ones.
std::unique_ptr<protocols::SimulatedInverter> make_device(const protocols::Protocol& protocol,
                                                          const std::vector<std::string>& models, std::size_t i,
                                                          const Arguments& arguments, const Neighbours& neighbours) {
    const Node model = flag_value("--model", models[std::min(i, models.size() - 1)]);
    const int index = arguments.first + static_cast<int>(i);
    if (!protocol.simulate_profile) {
        return protocol.simulate(protocol.models.at(model.choice(protocol.models)), index, sky_of(arguments));
    }
    const bool only_meters = std::ranges::all_of(models, [](const std::string& name) {
        return read_profile(flag_value("--model", name), {})->map.kind == mapping::DeviceKind::meter;
    });
    auto device = protocol.simulate_profile(read_profile(model, {}), index, sky_of(arguments),
                                            only_meters ? nullptr : production_of(neighbours));
    neighbours->push_back(device.get());
    return device;
}

protocols::SimulatedBus bus_at_addresses(const protocols::Protocol& protocol, const std::vector<std::string>& models,
                                         const Arguments& arguments) {
    if (!protocol.fixed_addresses || arguments.count != 0) {
        throw UsageError("--addresses", arguments.count != 0 ? "it gives the number of inverters; leave --count out"
                                                             : protocol.name + " inverters have none of their own");
    }
    protocols::SimulatedBus bus{protocol};
    const auto neighbours = std::make_shared<Neighbours::element_type>();
    for (std::size_t i = 0; const auto text : mapping::split(arguments.addresses, ',')) {
        const auto address = protocol.parse_address(mapping::trim(text));
        if (!address) {
            throw UsageError("--addresses",
                             mapping::quote(text) + " is no address of a " + protocol.name + " inverter");
        }
        auto inverter = make_device(protocol, models, i, arguments, neighbours);
        inverter->move_to(*address);
        bus.add(std::move(inverter));
        ++i;
    }
    return bus;
}

std::optional<Duration> time_of(const Arguments& arguments, const std::string& flag) {
    const std::string& text = arguments.times.at(flag);
    return text.empty() ? std::nullopt : std::optional{flag_value(flag, text).duration({}, std::chrono::hours{24})};
}

protocols::SiteFaults faults_of(const Arguments& arguments) {
    if (arguments.listen.empty() && (arguments.telnet || !arguments.banner.empty())) {
        throw UsageError("--telnet and --banner are for a serial server; add --listen");
    }
    return {.latency = time_of(arguments, "--latency").value_or(Duration{}),
            .stall = time_of(arguments, "--stall").value_or(Duration{}),
            .stall_every = arguments.stall_every,
            .banner = arguments.banner.empty() ? "" : arguments.banner + "\r\n",
            .telnet = arguments.telnet,
            .logger = time_of(arguments, "--logger"),
            .logger_from = time_of(arguments, "--logger-after").value_or(Duration{}),
            .logger_until = time_of(arguments, "--logger-until")};
}

protocols::SimulatedBus make_bus(const Arguments& arguments) {
    if (arguments.words.size() > 1 || (arguments.words.empty() && arguments.replay.empty())) {
        throw UsageError("name one protocol: " + mapping::join(protocols::protocol_choices(), ", "));
    }
    if (!arguments.replay.empty()) {
        auto bus = protocols::replay_of(decode_text(read_file(arguments.replay, largest_capture), arguments.replay));
        if (!bus) {
            throw UsageError(arguments.replay, bus.error());
        }
        if (!arguments.words.empty() && &protocol_named(arguments.words[0]) != &bus->protocol()) {
            throw UsageError(arguments.replay, "this is a capture of " + bus->protocol().name);
        }
        return std::move(*bus);
    }
    const auto& protocol = protocol_named(arguments.words[0]);
    std::vector<std::string> models = arguments.models;
    if (models.empty()) {
        models.push_back(protocol.simulate_profile ? usual_meter : protocol.models.front());
    }
    if (!arguments.addresses.empty()) {
        return bus_at_addresses(protocol, models, arguments);
    }
    protocols::SimulatedBus bus{protocol};
    const auto neighbours = std::make_shared<Neighbours::element_type>();
    for (std::size_t i = 0; i < (arguments.count != 0 ? arguments.count : models.size()); ++i) {
        bus.add(make_device(protocol, models, i, arguments, neighbours));
    }
    return bus;
}

int simulate_meter_mode(const Arguments& arguments) {
    if (arguments.words.size() != 1 || mapping::lower(arguments.words.front()) != "solax" ||
        !(arguments.listen + arguments.link + arguments.replay).empty()) {
        throw UsageError("--meter-mode", "it is for \"simulate solax\", without --listen, --link or --replay");
    }
    const double export_watts = flag_value("--meter-mode", arguments.meter_mode).watts({}).to_double();
    const protocols::Sky sky = sky_of(arguments);
    Loop loop;
    loop.stop_on_signals();
    const MeterMode site{
        loop, sky, export_watts, [&](std::function<double()> production) {
            const protocols::Protocol& modbus = protocols::modbus_protocol();
            protocols::SimulatedBus bus{modbus};
            bus.add(modbus.simulate_profile(read_profile(flag_value("", "sdm230"), {}), 0, sky, std::move(production)));
            return bus;
        }};
    print(arguments.json
              ? mapping::JsonWriter{}.object().add("port", site.port()).add("meter", site.meter_port()).finish() + "\n"
              : site.port() + "\n" + site.meter_port() + "\n");
    log::info("the inverter polls on {}, for grid.serve; the house's sdm230 is at address 1 on {}", site.port(),
              site.meter_port());
    Timer teller{loop};
    teller.every(std::chrono::seconds{2}, [&] {
        const auto told = site.inverter().told();
        log::info("producing {:.0f} W; {}", site.inverter().watts(),
                  told ? fmt::format("told {:.0f} W", *told) : "meter fault");
    });
    loop.run();
    return 0;
}

} // namespace

int simulate(const Arguments& arguments) {
    if (!arguments.meter_mode.empty()) {
        return simulate_meter_mode(arguments);
    }
    auto bus = make_bus(arguments);
    bus.set_echo(arguments.echo);
    bus.set_manner({.delay = time_of(arguments, "--delay"),
                    .piece = arguments.piece,
                    .gap = time_of(arguments, "--gap").value_or(Duration{}),
                    .errors = arguments.errors / 100,
                    .damage = arguments.damage / 100});
    const protocols::SiteFaults faults = faults_of(arguments);
    std::optional<Endpoint> listen;
    if (!arguments.listen.empty()) {
        std::vector<Endpoint> taken;
        listen = read_listen(flag_value("--listen", arguments.listen), 8899, taken);
    }
    const fs::path link = arguments.link;
    // Only a link that an earlier simulator left behind is replaced.
    const bool stale = !link.empty() && fs::is_symlink(link) && fs::read_symlink(link).parent_path() == "/dev/pts";
    if (!link.empty() && (listen || (fs::exists(fs::symlink_status(link)) && !stale))) {
        throw UsageError(listen ? "--link is for a pty, and cannot go with --listen"
                                : arguments.link + " is already there");
    }
    Loop loop;
    loop.stop_on_signals();
    const FarEnd end{loop, std::move(bus), listen, faults};
    const std::string port = link.empty() ? end.port() : arguments.link;
    if (!link.empty()) {
        fs::remove(link);
        fs::create_symlink(end.port(), link);
    }
    print((arguments.json ? mapping::JsonWriter{}.object().add("port", port).finish() : port) + "\n");
    log::info("simulating until Ctrl-C; try: pvgate read {}", port);
    loop.run();
    if (!link.empty()) {
        fs::remove(link);
    }
    return 0;
}

} // namespace gateway::cli
