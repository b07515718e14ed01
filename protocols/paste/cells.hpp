// The bytes in one row of a dump, after its offset, in each way that dump programs write them.
#pragma once

#include "protocols/wire/bytes.hpp"

namespace protocols::paste {

/// A cell of several bytes has the low one first, except in `hex` and `binary`.
enum class Cells : std::uint8_t { hex, swapped_hex, octal, binary, decimal_bytes, decimal_words, characters };

struct RowBytes {
    Bytes bytes;
    /// How many at the end may be only what fills the last cell, or the row.
    std::size_t filling = 0;
};

/// Leaves out the column that shows the same bytes as text. Empty if the row does not have such cells.
RowBytes bytes_in_row(std::string_view row, Cells cells);

/// Takes the first word, and the blanks before it, off `text`.
std::string_view take_word(std::string_view& text);

} // namespace protocols::paste
