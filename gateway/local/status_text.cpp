#include "gateway/local/status_text.hpp"

#include "mapping/documents/table.hpp"

#include <fmt/ranges.h>

namespace gateway {
namespace {

using mapping::Table;

std::string shown(const mapping::Device& device, mapping::Point point) {
    return is_known(device.value(point)) ? with_unit(point, device.value(point)) : "-";
}

std::string with_problem(std::string text, const std::string& problem) {
    return problem.empty() ? std::move(text) : text + "; " + problem;
}

Table device_rows(const mapping::Image& image) {
    Table table{{"device", "kind", "link", "state", "power", "today", "total", "problems"}};
    const auto add = [&](const mapping::Device& device, std::string_view kind) {
        table.push_back({device.text("name"), std::string{kind}, std::string{name_of(device.link())},
                         shown(device, "state"), shown(device, "ac_power"), shown(device, "energy_today"),
                         shown(device, "energy_total"), fmt::format("{}", fmt::join(device.problems(), ", "))});
    };
    for (const auto& [serial, member] : image.members()) {
        add(member.device(), name_of(member.device().kind()));
    }
    if (!image.members().empty()) {
        add(image.plant(), "plant");
    }
    return table;
}

std::string stand_in_text(const StandInStatus& one) {
    std::string text = fmt::format("{} as {}: ", one.line.port, name_of(one.config->meter.model));
    if (one.period) {
        text += fmt::format("{} asks every {:.2f} s for {}", one.asker(), mapping::to_seconds(*one.period),
                            fmt::join(one.reads, ", "));
    } else {
        text += "nobody asks";
    }
    text += fmt::format("; {} answered, {} not", one.line.requests, one.unanswered);
    text += one.served ? fmt::format("; last served {} W", one.served->str()) : "";
    return with_problem(text, one.line.failure.empty() ? one.line.advice : one.line.failure);
}

void add_grid_rows(const GridStatus& grid, Table& table) {
    const std::string power = grid.reading ? grid.reading->power.str() + " W" : "no fresh reading";
    table.push_back({"grid", with_problem(power + (grid.source.empty() ? "" : " from " + grid.source), grid.problem)});
    if (const auto& limit = grid.limit) {
        table.push_back({"export", with_problem(fmt::format("at most {} W, {}", limit->limit.str(),
                                                            limit->by_meter ? "regulating" : "not regulating"),
                                                limit->problem)});
        for (const auto& [serial, percent, obstacle, most] : limit->inverters) {
            table.push_back({"export", percent ? fmt::format("{}: limited to {} % of at most {} %", serial,
                                                             percent->str(), most.str())
                                               : fmt::format("{}: not used: {}", serial, obstacle)});
        }
    }
    for (const StandInStatus& one : grid.stand_ins) {
        table.push_back({"serve", stand_in_text(one)});
    }
}

Table connection_rows(const Status& status) {
    Table table;
    for (const BusStatus& bus : status.buses) {
        const protocols::Protocol* protocol = bus.master != nullptr ? bus.master->protocol() : nullptr;
        const std::string text = fmt::format("{}: {}, {}{}", bus.config->name, bus.config->port.name,
                                             bus.master != nullptr ? name_of(bus.master->state()) : "down",
                                             protocol != nullptr ? " " + protocol->name : "");
        table.push_back({"bus", with_problem(text, bus.failure.empty() ? bus.advice : bus.failure)});
    }
    if (status.grid) {
        add_grid_rows(*status.grid, table);
    }
    for (const Endpoint& endpoint : status.modbus_endpoints) {
        table.push_back({"modbus", endpoint.str()});
    }
    for (const ModbusClientStatus& client : status.modbus_clients) {
        table.push_back({"modbus", fmt::format("client {}: {} requests", client.address, client.requests)});
    }
    for (const SerialSlaveStatus& slave : status.serial_slaves) {
        table.push_back({"modbus", with_problem(fmt::format("RTU slave on {}: {} requests", slave.port, slave.requests),
                                                slave.failure.empty() ? slave.advice : slave.failure)});
    }
    if (const auto& broker = status.broker) {
        table.push_back({"mqtt", with_problem(broker->url + (broker->connected ? ", connected" : ", not connected"),
                                              broker->failure)});
    }
    table.push_back({"state", status.store_failure.empty() ? with_problem("being saved", status.store_damage)
                                                           : "not being saved; " + status.store_failure});
    for (const std::string& warning : status.warnings) {
        table.push_back({"warning", warning});
    }
    return table;
}

} // namespace

std::string status_text(const Status& status, const mapping::Image& image) {
    return mapping::as_columns(device_rows(image)) + "\n" + mapping::as_columns(connection_rows(status));
}

} // namespace gateway
