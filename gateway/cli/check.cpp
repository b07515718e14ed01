#include "gateway/cli/commands.hpp"
#include "gateway/grid/steerable.hpp"
#include "gateway/store/outside.hpp"
#include "mapping/documents/json_writer.hpp"
#include "mapping/documents/table.hpp"
#include "protocols/profile/profile.hpp"

#include <fmt/ranges.h>

namespace gateway::cli {
namespace {

/// By what the gateway has stored of it, if it has met it.
std::string part_in_export_limit(const Config& config, const std::string& serial, const Stored& stored) {
    const auto record = std::ranges::find(stored.image.devices, serial,
                                          [](const mapping::DeviceRecord& one) { return one.identity.serial; });
    const bool has_modbus = std::ranges::any_of(config.buses, [](const BusConfig& bus) {
        return bus.master.protocol != nullptr && bus.master.protocol->has_volatile_limits;
    });
    if (const std::string why = record == stored.image.devices.end() ? "" : why_not_steered(config, *record);
        !why.empty()) {
        return "not used: " + why;
    }
    if (!has_modbus) {
        return "not used: only Modbus inverters have a limit that does not wear; any other keeps its write budget";
    }
    if (record == stored.image.devices.end() || !record->identity.notes.contains(protocols::limit_note)) {
        return "not met yet; used if its limit does not wear: SunSpec model 123, or a Growatt's with the memory flag "
               "off";
    }
    return "used";
}

void add_export_limit(const Config& config, mapping::Decimal limit, mapping::Table& table) {
    table.push_back({"export", fmt::format("at most {} W{}", limit.str(),
                                           config.steering.adjustable ? ", and lower over MQTT" : "")});
    Stored stored;
    try {
        stored = peek_at_state(config.state_dir);
    } catch (const StoreError& error) {
        table.push_back({"export", fmt::format("the state cannot be read: {}", error.what())});
    }
    std::set<std::string> serials;
    for (const auto& [serial, settings] : config.inverters) {
        if (settings.control) {
            serials.insert(serial);
        }
    }
    for (const mapping::DeviceRecord& record : stored.image.devices) {
        if (record.identity.kind == mapping::DeviceKind::inverter) {
            serials.insert(record.identity.serial);
        }
    }
    for (const std::string& serial : serials) {
        table.push_back({"export", fmt::format("{}: {}", serial, part_in_export_limit(config, serial, stored))});
    }
}

void add_grid(const Config& config, mapping::Table& table) {
    if (!config.grid.meter.empty()) {
        table.push_back({"grid", "the meter " + config.grid.meter});
    }
    if (config.grid.steers && !config.grid.told) {
        table.push_back({"grid", "its meter is read as fast as it allows, whatever the bus's interval"});
    }
    if (const auto& source = config.steering.topic) {
        table.push_back(
            {"grid", fmt::format("the topic {}{}, times {}", source->topic,
                                 source->field.empty() ? "" : ", field " + source->field, source->scale.str())});
    }
    for (const StandInConfig& line : config.steering.stand_ins) {
        table.push_back(
            {"serve", fmt::format("{} at address {} on {} at {} {}", name_of(line.meter.model), line.meter.address,
                                  line.port.name, line.format.baud, line.format.bits())});
    }
    if (config.steering.export_limit) {
        add_export_limit(config, *config.steering.export_limit, table);
    }
}

/// What the gateway would do, so that a setting that landed in the wrong place shows.
mapping::Table summary(const Config& config) {
    mapping::Table table{{"name", config.name}, {"state", config.state_dir.string()}};
    for (const BusConfig& bus : config.buses) {
        std::error_code error;
        const bool missing = !bus.port.server && !std::filesystem::exists(bus.port.name, error);
        table.push_back(
            {"bus", fmt::format("{}: {}{}, {}, {}", bus.name, bus.port.name, missing ? " (not there now)" : "",
                                bus.master.protocol != nullptr ? bus.master.protocol->name : "auto",
                                bus.master.channel.listen_only
                                    ? "listen-only"
                                    : fmt::format("every {} s", mapping::to_seconds(bus.master.driver.interval)))});
        const protocols::DeviceList& devices = bus.master.driver.devices;
        for (const protocols::ListedDevice& listed : devices.listed) {
            const auto profile = devices.at(listed.address).profile;
            table.push_back(
                {"device",
                 fmt::format("{} at {}{}{}", profile ? profile->name : "any profile", listed.address,
                             listed.serial.empty() ? "" : ", known as " + listed.serial,
                             listed.role == mapping::Role::other ? ""
                                                                 : fmt::format(", role {}", name_of(listed.role)))});
        }
    }
    for (const auto& [serial, inverter] : config.inverters) {
        table.push_back(
            {"inverter",
             fmt::format("{}: {}, {}, control {}", serial, inverter.name.empty() ? "no name" : inverter.name,
                         inverter.unit != 0 ? fmt::format("unit {}", inverter.unit) : "any unit",
                         inverter.control ? "power" : "off")});
    }
    for (const ListenerConfig& listener : config.modbus.listeners) {
        const bool open = !listener.listen.is_loopback() && !config.modbus.allow;
        table.push_back({"modbus", listener.listen.str() + (open ? ", open to anyone who can reach it" : "")});
    }
    for (const SerialSlaveConfig& slave : config.modbus.serial) {
        table.push_back(
            {"modbus",
             fmt::format("RTU slave on {} at {} {}, {}{}", slave.port.name, slave.format.baud, slave.format.bits(),
                         slave.units.empty() ? "every unit" : fmt::format("units {}", fmt::join(slave.units, ", ")),
                         slave.may_write ? "" : ", no writes")});
    }
    add_grid(config, table);
    for (const auto& user : config.modbus.blocks) {
        table.push_back({"block", fmt::format("{}: {} values at {} to {}", user.block.name, user.block.tags.size(),
                                              user.block.begin(), user.block.end() - 1)});
    }
    table.push_back({"mqtt", config.mqtt ? config.mqtt->url() + " under " + config.mqtt->topics.root() : "off"});
    table.push_back({"http", config.http
                                 ? config.http->listen.str() + (config.http->allow ? ", for listed addresses" : "") +
                                       (config.http->password.empty() ? "" : ", with a password")
                                 : "off"});
    return table;
}

} // namespace

int check(const Arguments& arguments) {
    mapping::JsonWriter json;
    mapping::Table table;
    try {
        table = summary(arguments.sources.load(Sources::Use::gateway));
    } catch (const UsageError& error) {
        if (arguments.json) {
            print(json.object().add("valid", false).add("error", error.what()).finish() + "\n");
        }
        throw;
    }
    json.object().add("valid", true).array("summary");
    for (const auto& row : table) {
        json.array().add(row.at(0)).add(row.at(1)).end();
    }
    print(arguments.json ? json.finish() + "\n" : mapping::as_columns(table) + "The configuration is valid.\n");
    return 0;
}

} // namespace gateway::cli
