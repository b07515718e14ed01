#include "protocols/paste/cells.hpp"

#include "mapping/core/text.hpp"
#include "protocols/paste/strings.hpp"
#include "protocols/wire/log_line.hpp"

#include <algorithm>

namespace protocols::paste {
namespace {

bool is_blank(char c) { return c == ' ' || c == '\t'; }

/// Highest byte first; empty if the word is no such number.
Bytes number_cell(std::string_view word, int radix, std::size_t size) {
    const auto number = size >= 1 && size <= 4 ? mapping::parse_integer(word, radix) : std::nullopt;
    Bytes bytes;
    if (const auto end = std::int64_t{1} << (number ? 8 * size : 0); number && *number < end && *number >= -end / 2) {
        append_big_endian(bytes, *number, size);
    }
    return bytes;
}

Bytes cell_bytes(std::string_view word, Cells cells) {
    Bytes bytes;
    if (cells == Cells::octal) {
        bytes = number_cell(word, 8, (word.size() + 1) / 3);
    } else if (cells == Cells::binary) {
        bytes = number_cell(word, 2, word.size() / 8);
    } else if (cells == Cells::decimal_bytes || cells == Cells::decimal_words) {
        bytes = number_cell(word, 10, cells == Cells::decimal_bytes ? 1 : 2);
    } else if (word.size() % 2 == 0) {
        append_hex(bytes, word);
    }
    if (cells != Cells::hex && cells != Cells::binary) {
        std::ranges::reverse(bytes);
    }
    return bytes;
}

/// Whether `text` shows these bytes as characters. Blanks do not count, since forums drop them.
bool is_text_column(std::string_view text, ByteView bytes) {
    for (const std::uint8_t byte : bytes) {
        if (byte == ' ') {
            continue;
        }
        text = mapping::trim(text);
        if (text.empty() || text.front() != (byte > ' ' && byte <= '~' ? static_cast<char>(byte) : '.')) {
            return false;
        }
        text.remove_prefix(1);
    }
    return mapping::trim(text).empty();
}

RowBytes numbers_in(std::string_view row, Cells cells) {
    RowBytes result;
    std::size_t full_size = 0;
    while (!is_text_column(row, result.bytes)) {
        const Bytes cell = cell_bytes(take_word(row), cells);
        full_size = full_size == 0 ? cell.size() : full_size;
        if (cell.empty() || cell.size() > full_size) {
            break;
        }
        append(result.bytes, cell);
        const auto zeros =
            std::find_if(cell.rbegin(), cell.rend() - 1, [](auto byte) { return byte != 0; }) - cell.rbegin();
        result.filling = cells == Cells::hex ? 0 : static_cast<std::size_t>(zeros);
        if (cell.size() < full_size) {
            break;
        }
    }
    return result;
}

/// A blank is a byte here, so the cells go by their columns.
RowBytes characters_in(std::string_view row) {
    constexpr std::size_t width = 4;
    constexpr std::size_t row_size = 16;
    RowBytes result;
    row = row.substr(0, row.find_last_not_of(' ') + 1);
    for (; !row.empty(); row.remove_prefix(width)) {
        if (row.size() < width || row.front() != ' ') {
            return {};
        }
        const auto cell = mapping::trim(row.substr(0, width));
        if (cell.size() <= 1) {
            result.bytes.push_back(static_cast<std::uint8_t>(row[width - 1]));
        } else if (cell.front() == '\\') {
            result.bytes.push_back(control_character(cell.back()).value_or(0));
        } else if (const Bytes octal = cell.size() == 3 ? number_cell(cell, 8, 1) : Bytes{}; !octal.empty()) {
            append(result.bytes, octal);
        } else {
            return {};
        }
    }
    result.filling = row_size - std::min(result.bytes.size(), row_size);
    result.bytes.insert(result.bytes.end(), result.filling, ' ');
    return result;
}

} // namespace

RowBytes bytes_in_row(std::string_view row, Cells cells) {
    return cells == Cells::characters ? characters_in(row) : numbers_in(row, cells);
}

std::string_view take_word(std::string_view& text) {
    const auto* begin = std::ranges::find_if_not(text, is_blank);
    const auto* end = std::find_if(begin, text.end(), is_blank);
    text = {end, text.end()};
    return {begin, end};
}

} // namespace protocols::paste
