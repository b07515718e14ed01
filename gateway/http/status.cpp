#include "gateway/http/status.hpp"

#include "gateway/bus/explanation.hpp"
#include "gateway/system/calendar.hpp"
#include "gateway/version.hpp"
#include "mapping/documents/payloads.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace gateway {
namespace {

using mapping::JsonWriter;
using mapping::unless_empty;
using mapping::Value;

Value seconds_of(std::optional<Duration> time) {
    return time ? Value{mapping::Decimal{std::chrono::floor<std::chrono::milliseconds>(*time).count(), 3}} : Value{};
}

void add_frames(JsonWriter& json, const BusStatus& bus, const Now& now, const mapping::Image& image) {
    const protocols::Protocol& protocol = *bus.master->protocol();
    protocols::DriverSettings settings = bus.config->master.driver;
    for (const auto& [serial, member] : image.members()) {
        if (member.bus().name == bus.config->name && member.identity().protocol == protocol.name) {
            settings.known.push_back(member.identity());
        }
    }
    protocols::Observer nobody;
    const auto interpreter = protocol.make_interpreter(nobody, settings);
    for (const auto& entry : bus.traffic->recent) {
        json.object().add("time", mapping::rfc3339(now.wall_at(entry.time), true)).add("sent", entry.sent);
        json.add("hex", protocols::to_hex(protocol.codec->encode(entry.frame)));
        add_explanation(json, interpreter->see(entry.frame));
        json.end();
    }
}

void add_state(JsonWriter& json, const BusStatus& bus) {
    const bool up = bus.master != nullptr;
    const bool searching = up && bus.master->state() == protocols::BusState::searching;
    const auto percent = [&] { return mapping::Decimal{static_cast<int>(100 * bus.master->progress().fraction)}; };
    json.add("state", up ? Value{std::string{name_of(bus.master->state())}} : Value{});
    json.add("search_percent", searching ? Value{percent()} : Value{});
    const auto seconds = [&](Duration delay) { return bus.traffic->replies > 0 ? seconds_of(delay) : Value{}; };
    json.add("usual_delay", seconds(bus.traffic->link.usual_delay()));
    json.add("longest_delay", seconds(bus.traffic->link.longest_delay()));
}

void add_bus(JsonWriter& json, const BusStatus& bus, const Now& now, const mapping::Image& image) {
    const protocols::Traffic& traffic = *bus.traffic;
    json.object().add("name", bus.config->name).add("port", bus.config->port.name).add("up", bus.failure.empty());
    const protocols::Protocol* protocol = bus.master != nullptr ? bus.master->protocol() : nullptr;
    json.add("protocol", protocol != nullptr ? Value{protocol->name} : Value{});
    add_state(json, bus);
    json.add("listen_only", bus.config->master.channel.listen_only);
    json.add("problem", unless_empty(bus.failure.empty() ? bus.advice : bus.failure));
    json.add("requests", traffic.requests).add("replies", traffic.replies).add("timeouts", traffic.timeouts);
    json.add("late_replies", traffic.late_replies).add("echoes", traffic.echoes).object("rejected");
    for (std::size_t i = 0; i < traffic.rejected.size(); ++i) {
        json.add(protocols::rejection_names.at(i), traffic.rejected.at(i));
    }
    json.end().array("frames");
    if (protocol != nullptr) {
        add_frames(json, bus, now, image);
    }
    json.end().end();
}

/// What a card on the page shows: a tenth of the size of /api/inverters, which matters with hundreds of them.
void add_summary(JsonWriter& json, const mapping::Device& device) {
    constexpr std::array<mapping::Point, 6> facts{"faults", "manufacturer", "model", "rated_power", "bus", "role"};
    json.object().add("serial", device.value("serial")).add("name", device.value("name")).add("unit", device.unit());
    json.add("link", name_of(device.link())).add("problems", Value{device.problems()}).object("values");
    for (const auto& sample : device.samples()) {
        if (rank_of(device, sample.point) == mapping::Rank::main || std::ranges::count(facts, sample.point) != 0) {
            json.add(sample.point.name(), sample.value);
        }
    }
    json.end().end();
}

void add_slave(JsonWriter& json, const SerialSlaveStatus& slave) {
    json.add("port", slave.port).add("up", slave.failure.empty());
    json.add("problem", unless_empty(slave.failure.empty() ? slave.advice : slave.failure));
    json.add("requests", slave.requests).add("other_frames", slave.other_frames).add("noise", slave.noise);
}

void add_stand_in(JsonWriter& json, const StandInStatus& one, Instant now) {
    add_slave(json.object(), one.line);
    json.add("as", name_of(one.config->meter.model)).add("address", one.config->meter.address);
    json.add("silent", one.silent).add("unanswered", one.unanswered).add("asker", unless_empty(one.asker()));
    json.add("asked_every", seconds_of(one.period)).add("served_power", mapping::value_of(one.served));
    json.add("idle_for", seconds_of(one.last_request.transform([now](Instant time) { return now - time; })));
    json.add("reads", Value{mapping::Names{one.reads.begin(), one.reads.end()}}).array("other_addresses");
    for (const int address : one.other_addresses) {
        json.add(address);
    }
    json.end().end();
}

void add_grid(JsonWriter& json, const GridStatus& grid, Instant now) {
    json.object("grid").add("source", unless_empty(grid.source)).add("problem", unless_empty(grid.problem));
    json.add("power", grid.reading ? Value{grid.reading->power} : Value{});
    json.add("age", grid.reading ? seconds_of(now - grid.reading->time) : Value{});
    if (const auto& limit = grid.limit) {
        json.object("export").add("limit", Value{limit->limit}).add("regulating", limit->by_meter);
        json.add("problem", unless_empty(limit->problem)).array("inverters");
        for (const auto& [serial, percent, obstacle, most] : limit->inverters) {
            json.object().add("serial", serial).add("limit", mapping::value_of(percent));
            json.add("most", Value{most}).add("left_out", unless_empty(obstacle)).end();
        }
        json.end().end();
    } else {
        json.add("export", Value{});
    }
    json.array("serve");
    for (const StandInStatus& one : grid.stand_ins) {
        add_stand_in(json, one, now);
    }
    json.end().end();
}

void add_modbus(JsonWriter& json, const Status& status) {
    json.object("modbus").add("requests", status.modbus_requests).array("listeners");
    for (const Endpoint& endpoint : status.modbus_endpoints) {
        json.add(endpoint.str());
    }
    json.end().array("serial");
    for (const SerialSlaveStatus& slave : status.serial_slaves) {
        add_slave(json.object(), slave);
        json.end();
    }
    json.end().array("clients");
    for (const auto& client : status.modbus_clients) {
        json.object().add("address", client.address).add("requests", client.requests);
        json.add("connected_for", mapping::whole_seconds(status.now.steady - client.connected));
        json.add("idle_for", mapping::whole_seconds(status.now.steady - client.last_request)).end();
    }
    json.end().end();
}

} // namespace

std::string status_json(const Status& status, const mapping::Image& image) {
    JsonWriter json;
    json.object().add("name", image.name()).add("version", version).add("time", mapping::rfc3339(status.now.wall));
    json.add("today", date_text(local_day(status.now.wall), mapping::Period::day));
    json.add("uptime", mapping::whole_seconds(status.uptime)).add("healthy", ailments(status).empty());
    add_device(json.object("plant"), image.plant(), status.now.steady);
    for (const mapping::DeviceKind kind : mapping::device_kinds) {
        json.end().array(plural_of(kind));
        for (const auto& [serial, member] : image.members()) {
            if (member.device().kind() == kind) {
                add_summary(json, member.device());
            }
        }
    }
    json.end().array("buses");
    for (const BusStatus& bus : status.buses) {
        add_bus(json, bus, status.now, image);
    }
    json.end();
    add_modbus(json, status);
    if (const auto& broker = status.broker) {
        json.object("mqtt").add("url", broker->url).add("connected", broker->connected);
        json.add("problem", unless_empty(broker->failure)).add("published", broker->published).end();
    } else {
        json.add("mqtt", Value{});
    }
    if (status.grid) {
        add_grid(json, *status.grid, status.now.steady);
    } else {
        json.add("grid", Value{});
    }
    json.add("warnings", Value{status.warnings});
    json.object("store").add("saving", status.store_failure.empty());
    json.add("problem", unless_empty(status.store_failure.empty() ? status.store_damage : status.store_failure));
    json.add("history_interval",
             status.history ? Value{mapping::Decimal{mapping::whole_seconds(status.history->interval)}} : Value{});
    return json.finish();
}

std::string points_json() {
    constexpr std::array<std::string_view, 3> ranks{"main", "diagnostic", "extra"};
    JsonWriter json;
    json.object();
    for (const auto point : mapping::Point::all()) {
        json.object(point.name()).add("title", point.title()).add("unit", point.quantity().unit);
        json.add("group", name_of(point.group()))
            .add("rank", ranks.at(static_cast<std::size_t>(point.info().rank)))
            .end();
    }
    return json.finish();
}

std::string ailments(const Status& status) {
    std::string text;
    for (const BusStatus& bus : status.buses) {
        if (!bus.failure.empty()) {
            text += fmt::format("{}: the port is down: {}\n", bus.config->name, bus.failure);
        }
    }
    for (const SerialSlaveStatus& slave : status.serial_slaves) {
        if (!slave.failure.empty()) {
            text += fmt::format("{}: the RTU slave's port is down: {}\n", slave.port, slave.failure);
        }
    }
    const GridStatus grid = status.grid.value_or(GridStatus{});
    for (const StandInStatus& one : grid.stand_ins) {
        if (!one.line.failure.empty()) {
            text += fmt::format("{}: the played meter's port is down: {}\n", one.line.port, one.line.failure);
        }
    }
    return text;
}

} // namespace gateway
