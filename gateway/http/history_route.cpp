#include "gateway/http/history_route.hpp"

#include "gateway/http/query.hpp"
#include "mapping/documents/table.hpp"

namespace gateway {
namespace {

std::expected<HistoryQuery, std::string> parse_query(std::string_view text) {
    HistoryQuery query;
    const auto mistake = read_query(text, {{"serial", serial_into(query.serial)},
                                           {"from", number_into(query.from)},
                                           {"to", number_into(query.to)},
                                           {"step", number_into(query.step)}});
    if (mistake) {
        return std::unexpected(*mistake + "; use serial, and from, to and step in seconds");
    }
    if (query.step > 0 && !query.serial) {
        return std::unexpected("step needs a serial; \"plant\" is the sum");
    }
    return query;
}

using Columns = std::vector<mapping::HistoryField>;

std::string csv_heading(const Columns& columns) {
    mapping::Row row{"time", "serial"};
    for (const auto& column : columns) {
        row.emplace_back(column.point.name());
    }
    return mapping::csv_line(row);
}

std::string csv_row(const mapping::HistorySample& sample, const Columns& columns) {
    mapping::Row row{mapping::rfc3339(sample.time), mapping::serial_or_plant(sample.serial)};
    for (const auto& column : columns) {
        const auto& number = sample.*column.member;
        row.push_back(number ? number->str() : "");
    }
    return mapping::csv_line(row);
}

std::string json_row(const mapping::HistorySample& sample) {
    mapping::JsonWriter json;
    json.object().add("serial", mapping::serial_or_plant(sample.serial));
    add_sample(json, sample);
    return json.finish();
}

/// One download, read from the store a page at a time.
struct Download {
    std::optional<HistoryQuery> rest;
    bool csv;
    Columns columns;
    bool begun = false;

    std::string text_of(const HistoryPage& page) {
        std::string text;
        for (const auto& sample : page.samples) {
            text += csv ? csv_row(sample, columns) : (std::exchange(begun, true) ? "," : "") + json_row(sample);
        }
        rest = page.rest;
        return !rest && !csv ? text + "]\n" : text;
    }
};

} // namespace

Response history_response(Archive& archive, std::string_view query, bool csv, bool metered) {
    auto parsed = parse_query(query);
    if (!parsed) {
        return {.status = 400, .body = parsed.error() + "\n"};
    }
    parsed->limit = 500;
    Columns columns{mapping::history_fields.begin(), mapping::history_fields.end()};
    std::erase_if(columns, [&](const auto& column) { return column.metered && !metered; });
    const auto download = std::make_shared<Download>(Download{*parsed, csv, columns});
    const auto more = [&archive, download](const Response::Sink& sink) {
        if (!download->rest) {
            sink("");
            return;
        }
        archive.history(*download->rest, [download, sink](const std::optional<HistoryPage>& page) {
            sink(page ? std::optional{download->text_of(*page)} : std::nullopt);
        });
    };
    if (csv) {
        return {200, "text/csv; charset=utf-8", csv_heading(columns), more, "pvgate-history.csv"};
    }
    return {200, "application/json", "[", more};
}

} // namespace gateway
