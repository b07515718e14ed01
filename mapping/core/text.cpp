#include "mapping/core/text.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <fmt/format.h>
#include <numeric>
#include <utility>

namespace mapping {
namespace {

constexpr std::size_t longest_quote = 80;

std::size_t edit_distance(std::string_view a, std::string_view b) {
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : a) {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 1; j <= b.size(); ++j) {
            const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
            diagonal = std::exchange(row[j], std::min({replaced, row[j] + 1, row[j - 1] + 1}));
        }
    }
    return row.back();
}

} // namespace

std::string_view trim(std::string_view text) {
    constexpr std::string_view blanks = " \t\r\n";
    text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
    return text.substr(0, text.find_last_not_of(blanks) + 1);
}

std::string lower(std::string_view text) {
    std::string result{text};
    for (char& c : result) {
        if (c >= 'A' && c <= 'Z') {
            c = static_cast<char>(c - 'A' + 'a');
        }
    }
    return result;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
    std::vector<std::string_view> parts;
    for (auto end = text.find(separator); end != std::string_view::npos; end = text.find(separator)) {
        parts.push_back(text.substr(0, end));
        text.remove_prefix(end + 1);
    }
    parts.push_back(text);
    return parts;
}

std::string join(std::span<const std::string> parts, std::string_view separator) {
    return fmt::format("{}", fmt::join(parts, separator));
}

std::optional<long long> parse_integer(std::string_view text, int base) {
    long long value = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), value, base);
    return error == std::errc{} && end == text.end() ? std::optional{value} : std::nullopt;
}

std::string printable(std::string_view bytes) {
    std::string text;
    for (const char c : bytes) {
        const auto byte = static_cast<unsigned char>(c);
        if (byte < 0x20 || byte > 0x7E || c == '\\') {
            text += fmt::format("\\x{:02X}", byte);
        } else {
            text += c;
        }
    }
    return text;
}

std::size_t utf8_length(std::string_view text) {
    const auto byte = [&](std::size_t i) { return i < text.size() ? static_cast<unsigned char>(text[i]) : 0xFFU; };
    const auto length = static_cast<std::size_t>(std::countl_one(static_cast<unsigned char>(byte(0))));
    if (length < 2 || length > 4) {
        return length == 0 ? 1 : 0;
    }
    unsigned code = byte(0) & (0x7FU >> length);
    for (std::size_t i = 1; i < length; ++i) {
        if ((byte(i) & 0xC0) != 0x80) {
            return 0;
        }
        code = code << 6 | (byte(i) & 0x3F);
    }
    constexpr std::array<unsigned, 3> lowest{0x80, 0x800, 0x10000};
    const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    return code < lowest.at(length - 2) || code > 0x10FFFF || surrogate ? 0 : length;
}

std::string readable(std::string_view text) {
    std::string result;
    while (!text.empty()) {
        const std::size_t length = utf8_length(text);
        const auto character = text.substr(0, std::max<std::size_t>(length, 1));
        const bool control = character < " " || (character >= "\x7F" && character < "\u00A0");
        result += length == 0 || control ? printable(character) : std::string{character};
        text.remove_prefix(character.size());
    }
    return result;
}

std::string quote(std::string_view text) {
    return fmt::format("\"{}{}\"", readable(text.substr(0, longest_quote)), text.size() > longest_quote ? "..." : "");
}

std::string suggestion(std::string_view word, std::span<const std::string> choices) {
    const std::string wanted = lower(word.substr(0, longest_quote));
    const auto distance = [&](const std::string& choice) { return edit_distance(wanted, lower(choice)); };
    const auto nearest = std::ranges::min_element(choices, {}, distance);
    if (nearest == choices.end()) {
        return "";
    }
    if (distance(*nearest) <= std::max<std::size_t>(2, wanted.size() / 3)) {
        return fmt::format("; did you mean \"{}\"?", *nearest);
    }
    return choices.size() <= 20 ? "; choose from " + join(choices, ", ") : "";
}

} // namespace mapping
