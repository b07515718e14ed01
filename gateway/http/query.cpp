#include "gateway/http/query.hpp"

#include "gateway/system/address.hpp"
#include "mapping/core/text.hpp"

namespace gateway {

std::optional<std::string> read_query(std::string_view text, const std::map<std::string_view, Field>& fields) {
    for (const auto pair : mapping::split(text.substr(text.empty() ? 0 : 1), '&')) {
        const auto equals = std::min(pair.find('='), pair.size());
        const auto field = fields.find(pair.substr(0, equals));
        const std::string value = percent_decoded(pair.substr(std::min(equals + 1, pair.size())));
        if (!pair.empty() && (field == fields.end() || !field->second(value))) {
            return mapping::quote(pair) + " is not understood";
        }
    }
    return std::nullopt;
}

Field number_into(std::int64_t& number) {
    return [&number](const std::string& value) {
        number = mapping::parse_integer(value).value_or(-1);
        return number >= 0;
    };
}

Field serial_into(std::optional<std::string>& serial) {
    return [&serial](const std::string& value) {
        serial = value == "plant" ? "" : value;
        return true;
    };
}

} // namespace gateway
