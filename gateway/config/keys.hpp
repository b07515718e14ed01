// Every key of the configuration, by section. A test holds docs/pvgate.schema.json to these.
#pragma once

#include <string>
#include <vector>

namespace gateway::keys {

using Keys = std::vector<std::string>;

inline const Keys top{"name",   "state_dir", "save_interval", "buses",   "inverters", "control",
                      "modbus", "mqtt",      "http",          "history", "grid"};
inline const Keys bus{"name",      "port",    "protocol", "interval", "offline_after", "listen_only",
                      "addresses", "serials", "baud",     "parity",   "stop_bits",     "timeout",
                      "rs485",     "capture", "devices",  "profile"};
inline const Keys device{"address", "profile", "role", "serial", "pause", "positive"};
/// Each protocol adds its own options.
inline const Keys inverter{"name", "unit", "rated_power", "control"};
inline const Keys grid{"meter", "mqtt", "stale_after", "export_limit", "adjustable", "serve"};
inline const Keys grid_mqtt{"topic", "field", "scale"};
inline const Keys serve{"port", "as", "address", "meter_type", "baud", "parity", "stop_bits", "rs485", "capture"};
inline const Keys control{"min_spacing", "daily_writes"};
inline const Keys modbus{"listen",     "listeners",       "max_connections", "allow", "allow_writes",
                         "plant_unit", "plant_max_power", "blocks",          "serial"};
inline const Keys listener{"listen", "buses"};
inline const Keys serial{"port", "baud", "parity", "stop_bits", "rs485", "capture", "buses", "units", "writes"};
inline const Keys block{"name", "unit", "inverter", "word_order", "registers", "csv"};
inline const Keys tag{"point", "address", "type", "scale", "word_order", "length", "inverter"};
inline const Keys mqtt{"url",      "username", "password",         "password_file", "client_id", "ca_file", "cert_file",
                       "key_file", "prefix",   "discovery_prefix", "qos",           "per_point", "history"};
inline const Keys http{"listen", "allow", "password", "password_file", "trusted", "url"};
inline const Keys history{"interval", "keep"};

} // namespace gateway::keys
