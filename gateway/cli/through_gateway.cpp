#include "gateway/cli/access.hpp"
#include "gateway/cli/running.hpp"
#include "gateway/config/ports.hpp"
#include "gateway/system/service.hpp"
#include "mapping/image/derived.hpp"

#include <fmt/format.h>
#include <thread>

namespace gateway::cli {
namespace {

using namespace std::chrono_literals;

/// A command waits its turn on the bus, and is read back.
constexpr std::chrono::seconds command_patience = 5min;

/// A port can be read whatever is wrong with a gateway's file.
std::filesystem::path likely_directory(const Sources& sources) {
    try {
        return gateway_directory(sources);
    } catch (const UsageError&) {
        return service_state_dir;
    }
}

class ThroughGateway : public BusAccess {
public:
    ThroughGateway(const BusConfig& bus, bool installer, const GatewayReply& first)
        : port_(true_name(bus.port)), listen_only_(bus.master.channel.listen_only), installer_(installer),
          directory_(first.directory) {
        take(first.reply);
    }

    void look() override {
        std::this_thread::sleep_for(250ms);
        take(ask_gateway(directory_, {"bus", {{"port", port_}}}));
    }

    protocols::CommandResult execute(const protocols::Command& command) override {
        if (listen_only_) {
            return {{mapping::Result::refused, "the bus is listen-only"}};
        }
        const LocalRequest request{"command",
                                   {{"port", port_},
                                    {"serial", command.serial},
                                    {"name", std::string{command.spec->name}},
                                    {"argument", command.argument},
                                    {"dry_run", command.dry_run ? "yes" : ""},
                                    {"installer", installer_ ? "yes" : ""}}};
        return understood(result_in(text_from(ask_gateway(directory_, request, command_patience))));
    }

private:
    template <class T> static T understood(std::optional<T> message) {
        if (!message) {
            throw std::runtime_error("the gateway's answer cannot be read; restart it if pvgate has been upgraded");
        }
        return std::move(*message);
    }

    [[nodiscard]] std::string text_from(const std::expected<LocalReply, std::string>& reply) const {
        if (reply && reply->status == LocalReply::Status::not_mine) {
            throw std::runtime_error(port_ + ": the gateway has lost the port");
        }
        return text_of(reply);
    }

    void take(const std::expected<LocalReply, std::string>& reply) {
        const BusReport report = understood(report_in(text_from(reply)));
        view = report.view;
        found.clear();
        for (const mapping::DeviceRecord& record : report.devices) {
            mapping::Device device{record.identity.serial};
            declare(device, record.identity, steady_now());
            for (const auto& [point, value] : record.facts) {
                device.set(point, value, steady_now());
            }
            found.emplace(record.identity.serial, Found{record.identity, std::move(device)});
        }
    }

    std::string port_;
    bool listen_only_;
    bool installer_;
    std::filesystem::path directory_;
};

} // namespace

std::unique_ptr<BusAccess> join_gateway(const BusConfig& bus, const Arguments& arguments, const BusAccess::Say& say) {
    const Sources& sources = arguments.sources;
    const auto holder = ask_every_gateway({"bus", {{"port", true_name(bus.port)}}}, likely_directory(sources));
    if (!holder) {
        return nullptr;
    }
    auto access = std::make_unique<ThroughGateway>(bus, arguments.installer, *holder);
    const protocols::Protocol* spoken = access->view.protocol;
    if (bus.master.protocol != nullptr && spoken != nullptr && spoken != bus.master.protocol) {
        throw std::runtime_error(fmt::format("{}: a running gateway speaks {} on it; stop that one to try {}",
                                             bus.port.name, spoken->name, bus.master.protocol->name));
    }
    // These would choose the device that is written to, or ask for a file that never comes.
    for (const char* flag : {"--addresses", "--profile", "--baud", "--parity", "--stop-bits", "--capture"}) {
        if (sources.flags.contains(flag)) {
            throw UsageError(
                fmt::format("{}: a running gateway has it open with its own settings; leave out {}, or stop that one",
                            bus.port.name, flag));
        }
    }
    say("a running gateway has the port open, so it is asked");
    return access;
}

} // namespace gateway::cli
