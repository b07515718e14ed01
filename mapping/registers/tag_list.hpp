// The register map as a table, for people and for a SCADA's tag import.
#pragma once

#include "mapping/documents/table.hpp"
#include "mapping/registers/register_map.hpp"

namespace mapping {

/// Each known inverter's own registers; while none is known, those that any inverter could have, under unit "any".
Table tag_list(const Image& image, const MapSettings& settings);
/// The same as JSON.
inline std::string tag_list_json(const Table& tags) {
    return as_json(tags, {"unit_id", "address", "register", "words", "scale"});
}

} // namespace mapping
