#include "protocols/paste/lists.hpp"

#include "mapping/core/text.hpp"

#include <algorithm>

namespace protocols::paste {
namespace {

constexpr std::size_t shortest_frame = 7;

/// Adds the word's bytes, if it has any. May take what belongs to the number off the gap.
using NumberReader = bool (*)(Bytes& bytes, LogLine::Word& word);

bool read_hex(Bytes& bytes, LogLine::Word& word) {
    const auto digits = without_hex_prefix(word.text);
    return append_hex(bytes, digits.ends_with('h') ? digits.substr(0, digits.size() - 1) : digits);
}

bool read_decimal(Bytes& bytes, LogLine::Word& word) {
    // Two digits of which the first is 0 are hex; decimal bytes are padded to three or not at all.
    const bool padded_hex = word.text.size() == 2 && word.text.front() == '0';
    const auto number = word.text.size() <= 3 && !padded_hex ? mapping::parse_integer(word.text) : std::nullopt;
    if (!number || *number > 0xFF) {
        return false;
    }
    const bool negative = word.gap.ends_with('-') && (word.gap.size() > 1 || bytes.empty());
    word.gap.remove_suffix(negative ? 1 : 0);
    bytes.push_back(static_cast<std::uint8_t>(negative ? -*number : *number));
    return true;
}

Bytes lists_in(const LogLine& line, NumberReader read_number) {
    struct List {
        std::size_t begin;
        std::size_t end;
        std::optional<std::string_view> gap{};
        [[nodiscard]] std::size_t size() const { return end - begin; }
    };
    Bytes numbers;
    std::vector<List> lists;
    std::optional<std::size_t> previous; // where the word before begins, if it is a number
    for (LogLine::Word word : line.words()) {
        const std::size_t begin = numbers.size();
        if (!read_number(numbers, word)) {
            previous.reset();
            continue;
        }
        const auto gap = mapping::trim(word.gap);
        if (previous && lists.back().gap.value_or(gap) == gap) {
            lists.back() = {lists.back().begin, numbers.size(), gap};
        } else {
            // Where the gap changes, the number before it may as well be the first of the new list.
            lists.push_back({previous.value_or(begin), numbers.size(), previous ? std::optional{gap} : std::nullopt});
        }
        previous = begin;
    }
    std::size_t wanted = 0;
    for (const List& list : lists) {
        wanted = std::max(wanted, std::min(list.size(), shortest_frame));
    }
    Bytes bytes;
    std::size_t taken = 0;
    for (const List& list : lists) {
        if (list.size() < wanted) {
            continue;
        }
        if (wanted < shortest_frame) {
            bytes.clear(); // of two that are as long, the data is the later
            taken = 0;
        }
        const std::size_t begin = std::max(list.begin, taken);
        append(bytes, ByteView{numbers}.subspan(begin, list.end - begin));
        taken = list.end;
    }
    return bytes;
}

} // namespace

Bytes hex_lists(const LogLine& line) { return lists_in(line, read_hex); }
Bytes decimal_lists(const LogLine& line) { return lists_in(line, read_decimal); }

} // namespace protocols::paste
