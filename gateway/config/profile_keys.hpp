// Every key of a profile. A test holds docs/profile.schema.json and docs/profiles.md to these.
#pragma once

#include "gateway/config/keys.hpp"

namespace gateway::keys {

inline const Keys profile{"description",       "kind",        "baud",          "parity",     "stop_bits",
                          "address",           "table",       "type",          "word_order", "unavailable",
                          "largest_read",      "largest_gap", "read_boundary", "pause",      "timeout",
                          "shortest_interval", "recognise",   "registers",     "variants",   "pv_inputs",
                          "not_ready",         "models",      "samples",       "limit"};
inline const Keys model{"ids",           "length",    "kind",     "type",      "module_start",
                        "module_length", "registers", "variants", "not_ready", "limit"};
inline const Keys limit{"percent", "write", "volatile"};
inline const Keys variant{"when", "registers", "warning", "misfit"};
inline const Keys sample{"source", "frames", "values"};
/// A source and a condition have a cell's keys too.
inline const Keys cell{"address", "table", "type",   "length", "word_order",   "byte_order",
                       "mask",    "scale", "divide", "offset", "scale_factor", "unavailable"};
inline const Keys source{"value", "when", "names", "bits", "first_bit", "alone"};
inline const Keys condition{"is", "matches", "all", "any", "none"};

} // namespace gateway::keys
