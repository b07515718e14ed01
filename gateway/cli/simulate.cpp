#include "gateway/cli/commands.hpp"
#include "gateway/config/fields.hpp"
#include "gateway/config/text_file.hpp"
#include "gateway/simulation/far_end.hpp"
#include "gateway/system/log.hpp"
#include "mapping/core/text.hpp"
#include "mapping/documents/json_writer.hpp"
#include "protocols/registry.hpp"
#include "protocols/simulation/replay.hpp"

namespace gateway::cli {
namespace {

namespace fs = std::filesystem;

protocols::SimulatedBus make_bus(const Arguments& arguments) {
    if (arguments.words.size() > 1 || (arguments.words.empty() && arguments.replay.empty())) {
        throw UsageError("name one protocol: " + mapping::join(protocols::protocol_names(), ", "));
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
    std::vector<std::string> models;
    models.reserve(arguments.models.size());
    for (const auto& model : arguments.models) {
        models.push_back(protocol.models.at(flag_value("--model", model).choice(protocol.models)));
    }
    if (models.empty()) {
        models.push_back(protocol.models.front());
    }
    return protocols::SimulatedBus::of(protocol, models, arguments.count != 0 ? arguments.count : models.size(),
                                       sky_of(arguments), arguments.first);
}

} // namespace

int simulate(const Arguments& arguments) {
    auto bus = make_bus(arguments);
    bus.set_echo(arguments.echo);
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
    const FarEnd end{loop, std::move(bus), listen};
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
