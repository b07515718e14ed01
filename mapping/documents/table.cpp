#include "mapping/documents/table.hpp"

#include "mapping/core/decimal.hpp"
#include "mapping/core/text.hpp"
#include "mapping/documents/json_writer.hpp"

#include <algorithm>

namespace mapping {
namespace {

std::size_t width_of(const std::string& utf8) {
    return static_cast<std::size_t>(std::ranges::count_if(utf8, [](char c) { return (c & 0xC0) != 0x80; }));
}

std::string escaped(const std::string& text, std::string_view special, char escape) {
    std::string result;
    for (const char c : text) {
        if (special.contains(c)) {
            result += escape;
        }
        result += c;
    }
    return result;
}

std::string csv_cell(const std::string& cell) {
    std::string text = readable(cell);
    const auto start = trim(text).substr(0, 1);
    if (!start.empty() && std::string_view{"=+-@"}.contains(start) && !Decimal::parse(text)) {
        text.insert(0, "'");
    }
    // Semicolons separate cells in some locales, and would start a new cell outside quotes.
    return text.find_first_of(",;\"") == std::string::npos ? text : '"' + escaped(text, "\"", '"') + '"';
}

} // namespace

std::string as_columns(const Table& table) {
    std::vector<std::size_t> widths;
    for (const Row& row : table) {
        widths.resize(std::max(widths.size(), row.size()));
        for (std::size_t i = 0; i < row.size(); ++i) {
            widths[i] = std::max(widths[i], width_of(readable(row[i])));
        }
    }
    std::string text;
    for (const Row& row : table) {
        std::string line;
        for (std::size_t i = 0; i < row.size(); ++i) {
            const std::string cell = readable(row[i]);
            line.append(cell).append(widths[i] - width_of(cell) + 2, ' ');
        }
        text.append(line, 0, line.find_last_not_of(' ') + 1).append("\n");
    }
    return text;
}

std::string as_markdown(const Table& table) {
    std::string text;
    for (const Row& row : table) {
        for (const auto& cell : row) {
            text += "| " + escaped(readable(cell), "|\\<[*`", '\\') + " ";
        }
        text += "|\n";
        if (&row == &table.front()) {
            for (std::size_t i = 0; i < row.size(); ++i) {
                text += "|---";
            }
            text += "|\n";
        }
    }
    return text;
}

std::string as_json(const Table& table, const Row& numeric) {
    JsonWriter json;
    json.array();
    for (const Row& row : std::span{table}.subspan(1)) {
        json.object();
        for (std::size_t i = 0; i < row.size(); ++i) {
            const auto number =
                std::ranges::count(numeric, table.front().at(i)) != 0 ? Decimal::parse(row[i]) : std::nullopt;
            json.add(table.front().at(i), number || row[i].empty() ? value_of(number) : Value{row[i]});
        }
        json.end();
    }
    return json.finish() + "\n";
}

std::string csv_line(const Row& row) {
    Row cells(row.size());
    std::ranges::transform(row, cells.begin(), csv_cell);
    return join(cells, ",") + "\r\n";
}

std::string as_csv(const Table& table) {
    std::string text;
    for (const Row& row : table) {
        text += csv_line(row);
    }
    return text;
}

} // namespace mapping
