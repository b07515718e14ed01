// Rows of text as an aligned table, CSV, Markdown or JSON.
#pragma once

#include <string>
#include <vector>

namespace mapping {

using Row = std::vector<std::string>;
/// The first row is the heading. Control characters in a cell come out as \xNN.
using Table = std::vector<Row>;

std::string as_columns(const Table& table);
std::string as_markdown(const Table& table);
/// An array of objects keyed by the heading. An empty cell is null, and the `numeric` columns hold numbers.
std::string as_json(const Table& table, const Row& numeric = {});
std::string as_csv(const Table& table);
/// One CSV line. Text that a spreadsheet would run as a formula gets a leading apostrophe.
std::string csv_line(const Row& row);

} // namespace mapping
