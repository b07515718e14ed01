#include "protocols/paste/notations.hpp"

#include "protocols/paste/lists.hpp"
#include "protocols/paste/plain.hpp"
#include "protocols/paste/strings.hpp"
#include "protocols/wire/log_line.hpp"

#include <algorithm>

namespace protocols::paste {
namespace {

/// Whether the line has words of a language, and no number that is marked as hex.
bool is_prose(const LogLine& line) {
    const auto is_language = [](std::string_view word) {
        return word.find_first_not_of("0123456789abcdefxh") != std::string_view::npos;
    };
    const auto is_marked = [](std::string_view word) { return word.starts_with("0x"); };
    return std::ranges::any_of(line.words(), is_language, &LogLine::Word::text) &&
           std::ranges::none_of(line.words(), is_marked, &LogLine::Word::text);
}

} // namespace

Notations::Notations() {
    for (const Cells cells : {Cells::hex, Cells::swapped_hex, Cells::octal, Cells::binary, Cells::decimal_bytes,
                              Cells::decimal_words, Cells::characters}) {
        dumps_.emplace_back(cells);
    }
}

std::vector<Reading> Notations::read(std::string_view line) {
    const std::string text = as_typed(line);
    std::vector<Reading> readings{{{}, Claim::layout}};

    const DumpRow row = row_in(text, offset_width_);
    for (DumpReader& dump : dumps_) {
        readings.push_back({dump.read(row), Claim::layout});
    }
    if (!row.offset.empty()) {
        offset_width_ = row.offset.size();
        if (row.offset.find_first_not_of('0') == std::string_view::npos) {
            packet_ = {};
        }
    }
    readings[0].bytes = packet_.payload_in(readings[1].bytes);

    const LogLine words{text};
    const bool prose = is_prose(words);
    for (const Bytes& bytes : {words.hex(), hex_lists(words), decimal_lists(words)}) {
        // A number among words may be a count, as in "read 10 bytes", or a log's one byte to a line.
        readings.push_back({prose && bytes.size() <= longest_count ? Bytes{} : bytes, Claim::length});
        readings.push_back({bytes, Claim::length});
    }

    // Dumps without offsets, as od -An prints them. Those with a number to a byte are lists.
    for (const Cells cells : {Cells::swapped_hex, Cells::octal, Cells::decimal_words, Cells::characters}) {
        RowBytes bare = bytes_in_row(text, cells);
        if (cells == Cells::characters) {
            bare.bytes.resize(std::min(bare.bytes.size(), text.size() / 4));
        }
        readings.push_back({std::move(bare.bytes), Claim::none});
    }
    readings.push_back({escaped_strings(text), Claim::none});
    readings.push_back({base64_string(text), Claim::none});
    readings.push_back({plain_frames(line), Claim::none});
    return readings;
}

} // namespace protocols::paste
