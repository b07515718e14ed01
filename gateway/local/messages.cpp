#include "gateway/local/messages.hpp"

#include "gateway/store/records.hpp"
#include "protocols/registry.hpp"

#include <nlohmann/json.hpp>

namespace gateway {
namespace {

using Json = nlohmann::json;

std::string line_of(const Json& json) { return json.dump(-1, ' ', false, Json::error_handler_t::replace); }

template <class Read> auto read_line(std::string_view text, Read read) -> std::optional<decltype(read(Json{}))> {
    try {
        return read(Json::parse(text));
    } catch (const std::exception&) {
        return std::nullopt;
    }
}

template <class Enum> Enum enum_in(const Json& json, Enum last) {
    if (json.get<std::uint64_t>() > std::to_underlying(last)) {
        throw std::out_of_range("no such enumerator");
    }
    return json.get<Enum>();
}

} // namespace

std::string encode(const LocalRequest& request) {
    return line_of({{"verb", request.verb}, {"fields", request.fields}});
}

std::optional<LocalRequest> request_in(std::string_view text) {
    return read_line(text, [](const Json& json) {
        return LocalRequest{json.at("verb"), json.at("fields").get<decltype(LocalRequest::fields)>()};
    });
}

std::string encode(const LocalReply& reply) { return line_of({{"status", reply.status}, {"text", reply.text}}); }

std::optional<LocalReply> reply_in(std::string_view text) {
    return read_line(text, [](const Json& json) {
        return LocalReply{enum_in(json.at("status"), LocalReply::Status::not_mine), json.at("text")};
    });
}

std::string encode(const BusReport& report) {
    const auto& [protocol, state, progress, format, overhearing, foreign_master, too_early, diagnosis] = report.view;
    Json devices = Json::object();
    for (const auto& [key, text] : edits::checkpoint({report.devices, {}, {}})) {
        devices[key.name] = text.value_or("");
    }
    return line_of(
        {{"protocol", protocol != nullptr ? protocol->name : ""},
         {"state", state},
         {"progress", {progress.searched, progress.swept, progress.live_read, progress.all_read, progress.fraction}},
         {"format", {format.baud, format.parity, format.stop_bits}},
         {"flags", {overhearing, foreign_master, too_early}},
         {"diagnosis", diagnosis},
         {"devices", devices}});
}

std::optional<BusReport> report_in(std::string_view text) {
    return read_line(text, [](const Json& json) {
        Documents documents;
        for (const auto& [serial, record] : json.at("devices").items()) {
            documents[{"inverter", serial}] = record;
        }
        const Json& progress = json.at("progress");
        const Json& format = json.at("format");
        const Json& flags = json.at("flags");
        return BusReport{BusView{protocols::find_protocol(json.at("protocol").get<std::string>()),
                                 enum_in(json.at("state"), protocols::BusState::yielding),
                                 {progress.at(0), progress.at(1), progress.at(2), progress.at(3), progress.at(4)},
                                 {format.at(0), enum_in(format.at(1), protocols::Parity::odd), format.at(2)},
                                 flags.at(0),
                                 flags.at(1),
                                 flags.at(2),
                                 json.at("diagnosis")},
                         decode(documents).image.devices};
    });
}

std::string encode(const protocols::CommandResult& result) {
    return line_of({{"result", result.outcome.result},
                    {"detail", result.outcome.detail},
                    {"before", is_known(result.before) ? Json(mapping::text_of(result.before)) : Json{}},
                    {"numeric", number_in(result.before).has_value()},
                    {"frame", result.frame}});
}

std::optional<protocols::CommandResult> result_in(std::string_view text) {
    return read_line(text, [](const Json& json) {
        protocols::CommandResult result{{enum_in(json.at("result"), mapping::Result::unconfirmed), json.at("detail")}};
        if (!json.at("before").is_null()) {
            const std::string before = json.at("before");
            result.before =
                json.at("numeric").get<bool>() ? mapping::value_of(mapping::Decimal::parse(before)) : before;
        }
        result.frame = json.at("frame").get<protocols::Bytes>();
        return result;
    });
}

} // namespace gateway
