#include "protocols/paste/dump.hpp"

#include "mapping/core/text.hpp"
#include "protocols/wire/log_line.hpp"

#include <algorithm>
#include <utility>

namespace protocols::paste {
namespace {

/// No frame has a longer run of equal rows, and a few characters must not stand for gigabytes.
constexpr std::size_t longest_repetition = 1024;

} // namespace

DumpRow row_in(std::string_view line, std::size_t width) {
    line.remove_prefix(std::min(line.find_first_not_of("> \t"), line.size()));
    if (mapping::trim(line) == "*") {
        return {{}, {}, true};
    }
    bool first = true;
    for (auto word = take_word(line); !word.empty() && !word.starts_with('#'); word = take_word(line)) {
        const bool colon = word.ends_with(':');
        const auto digits = without_hex_prefix(word.substr(0, word.size() - (colon ? 1 : 0)));
        const bool like_the_last = std::exchange(first, false) && digits.size() == width;
        if (digits.size() >= (colon ? 2 : 4) && digits.size() <= 16 && is_hex(digits) &&
            (word.starts_with('0') || like_the_last || (colon && digits.size() >= 4))) {
            return {digits, line};
        }
    }
    return {};
}

Bytes DumpReader::read(const DumpRow& row) {
    if (row.repeats) {
        repeats_ = true;
        return {};
    }
    Bytes bytes = rest_of_last_row(row.offset);
    if (!row.offset.empty()) {
        offset_ = row.offset;
        last_ = bytes_in_row(row.cells, cells_);
        repeats_ = false;
        append(bytes, ByteView{last_.bytes}.first(last_.bytes.size() - last_.filling));
    }
    return bytes;
}

Bytes DumpReader::rest_of_last_row(std::string_view next_offset) {
    const std::size_t size = last_.bytes.size();
    const auto distance = size == 0 || next_offset.empty() ? std::nullopt : distance_to(next_offset);
    const std::size_t given = size - std::exchange(last_.filling, 0);
    // With nothing to go by, the zeros in a word may well be data, but the blanks after the last character are not.
    const std::size_t end = distance.value_or(cells_ == Cells::characters ? given : size);
    Bytes bytes;
    for (std::size_t i = given; i < std::min(end, std::max(size, longest_repetition)); ++i) {
        bytes.push_back(last_.bytes[i % size]);
    }
    return bytes;
}

std::optional<std::size_t> DumpReader::distance_to(std::string_view next_offset) {
    const auto size = std::ssize(last_.bytes);
    for (const int radix : {radix_, repeats_ ? 16 : 8, 10, repeats_ ? 8 : 16}) {
        const auto from = radix == 0 ? std::nullopt : mapping::parse_integer(offset_, radix);
        const auto to = from ? mapping::parse_integer(next_offset, radix) : std::nullopt;
        const auto distance = to ? *to - *from : -1;
        const auto unused = size - distance;
        if (repeats_ ? distance > 0 && distance % size == 0
                     : unused >= 0 && std::cmp_less_equal(unused, last_.filling)) {
            radix_ = radix;
            return static_cast<std::size_t>(distance);
        }
    }
    return std::nullopt;
}

} // namespace protocols::paste
