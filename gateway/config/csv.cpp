#include "gateway/config/csv.hpp"

#include "gateway/config/text_file.hpp"
#include "mapping/core/text.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace gateway {
namespace {

struct Row {
    std::size_t line;
    std::vector<std::string> cells{""};
    bool unclosed = false;
};

/// Also takes off the no-break spaces that come with text pasted into a sheet.
std::string tidy(std::string cell) {
    for (auto at = cell.find("\xC2\xA0"); at != std::string::npos; at = cell.find("\xC2\xA0", at)) {
        cell.replace(at, 2, "  ");
    }
    return std::string{mapping::trim(cell)};
}

std::vector<Row> rows_in(std::string_view text, char separator) {
    std::vector<Row> rows{Row{1}};
    std::size_t line = 1;
    for (std::size_t i = 0; i < text.size(); ++i) {
        Row& row = rows.back();
        const char c = text[i];
        line += c == '\n' ? 1 : 0;
        if (row.unclosed && text.substr(i).starts_with("\"\"")) {
            row.cells.back() += text[++i];
        } else if (c == '"' && (row.unclosed || mapping::trim(row.cells.back()).empty())) {
            row.unclosed = !row.unclosed;
        } else if (c == separator && !row.unclosed) {
            row.cells.emplace_back();
        } else if (c == '\n' && !row.unclosed) {
            rows.push_back({line});
        } else {
            row.cells.back() += c;
        }
    }
    for (Row& row : rows) {
        std::ranges::transform(row.cells, row.cells.begin(), tidy);
    }
    return rows;
}

std::string as_key(const std::string& heading) {
    std::string key = mapping::lower(heading);
    std::ranges::replace_if(key, [](char c) { return c == ' ' || c == '-'; }, '_');
    return key;
}

/// The key of each column; empty for one that is only for people.
std::vector<std::string> keys_of(const Row& heading, const std::string& file, std::span<const std::string> columns) {
    std::vector<std::string> keys;
    for (const auto& cell : heading.cells) {
        const std::string key = as_key(cell);
        const bool known = std::ranges::count(columns, key) != 0;
        if (known && std::ranges::count(keys, key) != 0) {
            throw UsageError(file, heading.line, fmt::format("there are two columns \"{}\"", key));
        }
        keys.push_back(known ? key : "");
    }
    // Unnamed columns at the end are not there for the taking: half of "0,1" could land in one.
    keys.resize(static_cast<std::size_t>(
        std::ranges::find_if_not(heading.cells.rbegin(), heading.cells.rend(), &std::string::empty).base() -
        heading.cells.begin()));
    // Passing over "Scale factor" or "scael" would serve wrong numbers.
    for (const auto& column : columns) {
        const auto resembles = [&](const std::string& cell) {
            return as_key(cell).contains(column) || mapping::suggestion(as_key(cell), {&column, 1}).ends_with('?');
        };
        const auto near = std::ranges::find_if(heading.cells, resembles);
        if (near != heading.cells.end() && std::ranges::count(keys, column) == 0) {
            throw UsageError(file, heading.line,
                             fmt::format("unknown column {}; did you mean \"{}\"?", mapping::quote(*near), column));
        }
    }
    return keys;
}

Node list_of(std::span<const Row> rows, const std::string& file, std::span<const std::string> columns) {
    const auto keys = keys_of(rows.front(), file, columns);
    Node list{.kind = Node::Kind::list, .place = fmt::format("{}:{}", file, rows.front().line), .path = "the table"};
    for (const Row& row : rows.subspan(1)) {
        Node entry{.place = fmt::format("{}:{}", file, row.line), .path = "the row"};
        if (row.unclosed) {
            entry.fail("a quote is never closed");
        }
        for (std::size_t i = 0; i < row.cells.size(); ++i) {
            if (!row.cells[i].empty() && i >= keys.size()) {
                entry.fail("the row has more cells than the heading; a decimal comma among commas needs quotes");
            }
            if (!row.cells[i].empty() && !keys[i].empty()) {
                entry.entry(keys[i]) = {Node::Kind::scalar, entry.place, keys[i], keys[i], row.cells[i]};
            }
        }
        if (!entry.children.empty()) {
            list.children.push_back(std::move(entry));
        }
    }
    return list;
}

} // namespace

Node parse_csv(std::string_view bytes, const std::string& file, std::span<const std::string> columns) {
    const std::string text = settings_text(bytes, file);
    const auto is_heading = [&](const Row& row) {
        return std::ranges::all_of(columns.first(2), [&](const std::string& column) {
            return std::ranges::find(row.cells, column, as_key) != row.cells.end();
        });
    };
    for (const char separator : {',', ';', '\t'}) {
        const auto rows = rows_in(text, separator);
        if (const auto heading = std::ranges::find_if(rows, is_heading); heading != rows.end()) {
            return list_of({heading, rows.end()}, file, columns);
        }
    }
    throw UsageError(file, 1, fmt::format(R"(no heading row names the columns "{}" and "{}")", columns[0], columns[1]));
}

} // namespace gateway
