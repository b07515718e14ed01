// What the gateway does for the commands that reach it through its socket.
#include "gateway/app/gateway.hpp"
#include "gateway/local/status_text.hpp"
#include "gateway/local/unknown_serial.hpp"
#include "mapping/core/text.hpp"
#include "mapping/image/rebase.hpp"

namespace gateway {
namespace {

using Verdict = LocalReply::Status;

BusReport report_of(const Bus& bus, const mapping::Image& image) {
    BusReport report{bus.view(), {}};
    for (const auto& [serial, member] : image.members()) {
        if (member.bus().name == bus.config().name && member.device().link() == mapping::Link::online) {
            auto& record = report.devices.emplace_back(mapping::DeviceRecord{member.identity()});
            for (const mapping::Sample& sample : member.device().samples()) {
                if (is_known(sample.value)) {
                    record.facts.push_back({sample.point, sample.value});
                }
            }
        }
    }
    return report;
}

/// Checked here as well, whatever the sender has done.
std::expected<protocols::Command, std::string> command_in(const LocalRequest& request, const Bus& bus) {
    const protocols::Protocol* protocol = bus.master()->protocol();
    const auto specs = protocol != nullptr ? std::span{protocol->commands} : std::span<const protocols::CommandSpec>{};
    const auto spec = std::ranges::find(specs, request["name"], &protocols::CommandSpec::name);
    if (spec == specs.end()) {
        return std::unexpected("this bus has no setting or action " + mapping::quote(request["name"]));
    }
    if (spec->access == protocols::Access::installer && request["installer"].empty()) {
        return std::unexpected(request["name"] + " needs --installer");
    }
    auto command = make_command(*spec, request["argument"]);
    if (command) {
        command->serial = request["serial"];
        command->dry_run = !request["dry_run"].empty();
    }
    return command;
}

} // namespace

void Gateway::answer(const LocalRequest& request, const LocalSocket::Reply& reply) {
    if (request.verb == "status") {
        reply({.text = request["json"].empty() ? status_text(status(), image_) : status_json(status(), image_) + "\n"});
    } else if (request.verb == "reload") {
        reply(answer_reload(request["file"]));
    } else if (request.verb == "forget") {
        answer_forget(request["serial"], reply);
    } else if (request.verb == "rebase") {
        answer_rebase(reply);
    } else if (const Bus* bus = buses_.holder_of(request["port"]); bus == nullptr) {
        reply({Verdict::not_mine, "the gateway does not have that port open"});
    } else if (request.verb == "command") {
        answer_command(request, *bus, reply);
    } else {
        reply({.text = encode(report_of(*bus, image_))});
    }
}

LocalReply Gateway::answer_reload(const std::string& file) {
    if (sources_.file.empty()) {
        return {Verdict::not_mine, "the gateway was started with no configuration file, so there is none to reload"};
    }
    if (std::error_code error; !file.empty() && !std::filesystem::equivalent(file, sources_.file, error)) {
        return {Verdict::not_mine,
                fmt::format("the gateway was started with {}, and reloads only that", sources_.file)};
    }
    try {
        const std::string news = reconfigure(sources_.load(Sources::Use::gateway));
        log::info("{} is reloaded{}", sources_.file, news);
        return {.text = fmt::format("{} is reloaded{}.\n", sources_.file, news)};
    } catch (const std::runtime_error& error) {
        log::warning("the reload is refused, and nothing has changed: {}", error.what());
        return {Verdict::refused, fmt::format("{}\nThe gateway goes on as it was.", error.what())};
    }
}

void Gateway::when_saved(const std::string& text, const LocalSocket::Reply& reply) {
    archive_.write([](Store&) {},
                   [this, text, reply] {
                       const std::string& failure = archive_.failure();
                       reply(failure.empty() ? LocalReply{.text = text} : LocalReply{Verdict::failed, text + failure});
                   });
}

void Gateway::answer_forget(const std::string& serial, const LocalSocket::Reply& reply) {
    std::vector<std::string> serials;
    for (const auto& [known, member] : image_.members()) {
        serials.push_back(known);
    }
    if (const auto mistake = unknown_serial(serial, "the gateway", serials)) {
        reply({Verdict::failed, *mistake});
        return;
    }
    forget(serial);
    when_saved(serial + " is forgotten. If it still answers, it comes back as a new inverter.\n", reply);
}

void Gateway::answer_rebase(const LocalSocket::Reply& reply) {
    const auto news = rebase_and_tell(image_);
    if (!news) {
        reply({Verdict::failed, "the gateway knows no inverter's total"});
        return;
    }
    keeper_.flush();
    log::info("the plant's total is set to the sum of its inverters'");
    when_saved(*news, reply);
}

void Gateway::answer_command(const LocalRequest& request, const Bus& bus, const LocalSocket::Reply& reply) {
    const auto command = command_in(request, bus);
    if (!command) {
        reply({Verdict::refused, command.error()});
        return;
    }
    buses_.submit(bus.config().name, *command,
                  [this, command = *command, reply](const protocols::CommandResult& result) {
                      if (!command.dry_run && command.spec->access != protocols::Access::query) {
                          control_.report(image_.find(command.serial) != nullptr ? command.serial : "",
                                          {std::string{command.spec->name}, mapping::text_of(command.value),
                                           "pvgate set", result.outcome});
                      }
                      reply({.text = encode(result)});
                  });
}

} // namespace gateway
