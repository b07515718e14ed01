// A decoded frame as JSON, for `decode` and the status page.
#pragma once

#include "mapping/documents/json_writer.hpp"
#include "protocols/contract/driver.hpp"

namespace gateway {

/// Adds to the open object.
inline void add_explanation(mapping::JsonWriter& json, const protocols::Explanation& explanation) {
    json.add("summary", explanation.summary).array("fields");
    for (const auto& [name, value] : explanation.fields) {
        json.object().add("name", name).add("value", value).end();
    }
    json.end().object("readings");
    for (const auto& [point, value] : explanation.readings) {
        json.add(point.name(), value);
    }
    json.end();
}

} // namespace gateway
