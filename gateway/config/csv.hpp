// A table as a spreadsheet saves it, as a list of nodes.
#pragma once

#include "gateway/config/node.hpp"

namespace gateway {

/// The heading is the first row that names the first two of `columns`; it also shows whether cells are parted by
/// commas, semicolons or tabs. Rows above it, empty rows and columns for people are left out.
Node parse_csv(std::string_view bytes, const std::string& file, std::span<const std::string> columns);

} // namespace gateway
