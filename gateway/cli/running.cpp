#include "gateway/cli/running.hpp"

#include "gateway/store/outside.hpp"
#include "gateway/system/service.hpp"

namespace gateway::cli {

std::filesystem::path gateway_directory(const Sources& sources) {
    const auto directory = sources.state_dir();
    const bool named =
        !sources.file.empty() || sources.flags.contains("--state-dir") || directory != default_state_dir();
    std::error_code error;
    return named || gateway_is_running(directory) || !exists(service_state_dir, error) ? directory : service_state_dir;
}

std::string text_of(const std::expected<LocalReply, std::string>& reply) {
    if (!reply || reply->status == LocalReply::Status::failed) {
        throw std::runtime_error(reply ? reply->text : reply.error());
    }
    if (reply->status != LocalReply::Status::done) {
        throw UsageError(reply->text);
    }
    return reply->text;
}

int status(const Arguments& arguments) {
    print(text_of(
        ask_gateway(gateway_directory(arguments.sources), {"status", {{"json", arguments.json ? "yes" : ""}}})));
    return 0;
}

int reload(const Arguments& arguments) {
    const std::string& file = arguments.sources.file;
    const LocalRequest request{"reload", {{"file", file.empty() ? "" : std::filesystem::absolute(file).string()}}};
    auto reply = ask_gateway(gateway_directory(arguments.sources), request);
    if (!reply && !file.empty()) {
        // The file may name another state directory than the one in use.
        if (const auto other = ask_every_gateway(request)) {
            reply = other->reply;
        } else {
            std::ignore = arguments.sources.load(Sources::Use::without_buses);
        }
    }
    print(text_of(reply));
    return 0;
}

} // namespace gateway::cli
