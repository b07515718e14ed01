#include "gateway/http/routes.hpp"

#include "gateway/http/energy_route.hpp"
#include "gateway/http/events_route.hpp"
#include "gateway/http/history_route.hpp"
#include "gateway/http/metrics.hpp"
#include "gateway/http/page.hpp"
#include "mapping/core/text.hpp"

#include <openssl/crypto.h>
#include <openssl/evp.h>

namespace gateway {
namespace {

constexpr const char* json_type = "application/json";
constexpr std::size_t part_size = 16384;

/// Basic authentication, with any user name.
bool gives_password(std::string_view authorization, const std::string& password) {
    constexpr std::string_view scheme = "basic ";
    if (mapping::lower(authorization.substr(0, scheme.size())) != scheme) {
        return false;
    }
    const auto code = mapping::trim(authorization.substr(scheme.size()));
    std::string pair(code.size(), '\0');
    const int size =
        EVP_DecodeBlock(reinterpret_cast<unsigned char*>(pair.data()),
                        reinterpret_cast<const unsigned char*>(code.data()), static_cast<int>(code.size()));
    pair.resize(std::min(pair.find('\0'), static_cast<std::size_t>(std::max(size, 0))));
    const auto colon = pair.find(':');
    return colon != std::string::npos && pair.size() - colon - 1 == password.size() &&
           CRYPTO_memcmp(&pair[colon + 1], password.data(), password.size()) == 0;
}

std::string device_json(const mapping::Device& device) {
    mapping::JsonWriter json;
    add_device(json.object(), device, steady_now());
    return json.finish();
}

Response all_devices(const mapping::Image& image, mapping::DeviceKind kind) {
    // The last serial number seen, not an iterator: a device may be forgotten between two parts.
    struct Cursor {
        std::string last;
        bool begun = false;
        bool done = false;
    };
    return {200, json_type, "[", [&image, kind, cursor = std::make_shared<Cursor>()](const Response::Sink& sink) {
                std::string part;
                while (!cursor->done && part.size() < part_size) {
                    const auto next = image.members().upper_bound(cursor->last);
                    cursor->done = next == image.members().end();
                    if (cursor->done) {
                        part += "]\n";
                        break;
                    }
                    cursor->last = next->first;
                    if (const mapping::Device& device = next->second.device(); device.kind() == kind) {
                        part += (std::exchange(cursor->begun, true) ? "," : "") + device_json(device);
                    }
                }
                sink(part);
            }};
}

/// Such as /api/inverters and /api/meters/SERIAL.
std::optional<Response> devices(const mapping::Image& image, std::string_view path) {
    for (const mapping::DeviceKind kind : mapping::device_kinds) {
        const std::string route = "/api/" + plural_of(kind);
        if (path == route) {
            return all_devices(image, kind);
        }
        if (path.starts_with(route + "/")) {
            const auto* member = image.find(path.substr(route.size() + 1));
            return member != nullptr && member->device().kind() == kind
                       ? Response{200, json_type, device_json(member->device())}
                       : Response{.status = 404, .body = "there is no such " + std::string{name_of(kind)} + "\n"};
        }
    }
    return std::nullopt;
}

Response metrics(const Status& status, const mapping::Image& image) {
    return {200, "text/plain; version=0.0.4; charset=utf-8", gateway_metrics(status, image),
            [&image, next = std::make_shared<std::size_t>(0)](const Response::Sink& sink) {
                static const auto points = mapping::Point::all();
                std::string part;
                while (*next < points.size() && part.size() < part_size) {
                    part += point_metrics(points[(*next)++], image);
                }
                sink(part);
            }};
}

std::optional<Response> page_file(std::string_view name) {
    constexpr auto types = std::to_array<std::pair<std::string_view, std::string_view>>(
        {{".html", "text/html"}, {".css", "text/css"}, {".js", "text/javascript"}, {".svg", "image/svg+xml"}});
    for (const PageFile& file : page_files()) {
        for (const auto& [ending, type] : types) {
            if (file.name == name && name.ends_with(ending)) {
                return Response{200, std::string{type} + "; charset=utf-8", std::string{file.content}};
            }
        }
    }
    return std::nullopt;
}

} // namespace

Response Routes::operator()(const Request& request) const {
    const auto question = std::min(request.target.find('?'), request.target.size());
    const std::string path = percent_decoded(std::string_view{request.target}.substr(0, question));
    const bool known = request.allowed && (password.empty() || (trusted && admits(trusted, request.peer)) ||
                                           gives_password(request.authorization, password));
    if (path == "/healthz") {
        // Open to all, for health checks; the causes are for those with the password.
        const std::string causes = ailments(status());
        return causes.empty() ? Response{.body = "ok\n"}
                              : Response{.status = 503, .body = known ? causes : "a port is down\n"};
    }
    if (!request.allowed) {
        return {.status = 403, .body = "this address is not in http.allow\n"};
    }
    if (!known) {
        return {.status = 401, .body = "a password is needed; any user name will do\n"};
    }
    if (path == "/metrics") {
        return metrics(status(), image);
    }
    if (path == "/api/status") {
        return {200, json_type, status_json(status(), image)};
    }
    if (path == "/api/points") {
        return {200, json_type, points_json()};
    }
    if (auto response = devices(image, path)) {
        return std::move(*response);
    }
    const auto query = std::string_view{request.target}.substr(question);
    if (path == "/api/events") {
        return events_response(archive, query);
    }
    if (path == "/api/energy" || path == "/api/energy.csv") {
        return energy_response(archive, image, query, path.ends_with(".csv"));
    }
    if (path == "/api/history" || path == "/api/history.csv") {
        return history_response(archive, query, path.ends_with(".csv"),
                                image.number_of(mapping::DeviceKind::meter) > 0);
    }
    const auto file = path.starts_with('/') ? page_file(path == "/" ? "index.html" : path.substr(1)) : std::nullopt;
    return file.value_or(Response{.status = 404, .body = "there is no such page\n"});
}

} // namespace gateway
