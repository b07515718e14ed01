#include "gateway/http/events_route.hpp"

#include "gateway/http/query.hpp"

namespace gateway {

Response events_response(Archive& archive, std::string_view query) {
    EventQuery wanted;
    if (const auto mistake = read_query(query, {{"serial", serial_into(wanted.serial)},
                                                {"from", number_into(wanted.from)},
                                                {"to", number_into(wanted.to)},
                                                {"limit", number_into(wanted.limit)}})) {
        return {.status = 400, .body = *mistake + "; use serial, limit, and from and to in seconds\n"};
    }
    // As on MQTT, the plant's events are everybody's.
    wanted.serial = wanted.serial == "" ? std::nullopt : wanted.serial;
    return {200, "application/json", "[", stored_body(archive, [wanted](Store& store) {
                std::string text;
                for (const mapping::Event& event : store.events(wanted)) {
                    text += (text.empty() ? "" : ",") + event_payload(event);
                }
                return text + "]\n";
            })};
}

} // namespace gateway
