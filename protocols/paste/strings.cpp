#include "protocols/paste/strings.hpp"

#include "mapping/core/text.hpp"
#include "protocols/wire/log_line.hpp"

#include <algorithm>
#include <cctype>

namespace protocols::paste {
namespace {

using namespace std::string_view_literals;

bool is_alphanumeric(char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0; }

/// Takes one escape off the front of what follows a backslash.
std::uint8_t take_escape(std::string_view& text) {
    const auto take = [&](std::size_t skip, std::size_t size, int radix) {
        const auto number = mapping::parse_integer(text.substr(skip, size), radix);
        text.remove_prefix(skip + size);
        return static_cast<std::uint8_t>(number.value_or(0));
    };
    for (const auto start : {"x"sv, "u00"sv}) {
        if (text.starts_with(start) && text.size() >= start.size() + 2 && is_hex(text.substr(start.size(), 2))) {
            return take(start.size(), 2, 16);
        }
    }
    if (const std::size_t digits = std::min({text.find_first_not_of("01234567"), text.size(), std::size_t{3}})) {
        return take(0, digits, 8);
    }
    const char letter = text.front();
    text.remove_prefix(1);
    return control_character(letter).value_or(static_cast<std::uint8_t>(letter));
}

Bytes unescaped(std::string_view text) {
    Bytes bytes;
    while (!text.empty()) {
        const char c = text.front();
        text.remove_prefix(1);
        bytes.push_back(c == '\\' && !text.empty() ? take_escape(text) : static_cast<std::uint8_t>(c));
    }
    return bytes;
}

struct Quoted {
    std::string_view content;
    bool marked_as_bytes; ///< b'...'
};

std::vector<Quoted> quoted_in(std::string_view line) {
    std::vector<Quoted> found;
    for (std::size_t at = 0; (at = line.find_first_of("'\"#", at)) < line.size() && line[at] != '#'; ++at) {
        const bool after_word = at > 0 && is_alphanumeric(line[at - 1]);
        const bool marked = after_word && line[at - 1] == 'b' && (at == 1 || !is_alphanumeric(line[at - 2]));
        if (after_word && !marked) {
            continue; // an apostrophe
        }
        std::size_t end = at + 1;
        while (end < line.size() && line[end] != line[at]) {
            end += line[end] == '\\' ? 2U : 1U;
        }
        found.push_back({line.substr(at + 1, end - at - 1), marked});
        at = end;
    }
    return found;
}

/// Of a line's strings, those that are most surely data and not a name or a message.
Bytes likeliest_of(const std::vector<Quoted>& strings) {
    const auto rank = [](const Quoted& string) {
        return string.marked_as_bytes ? 2 : static_cast<int>(string.content.contains('\\'));
    };
    const int best = rank(std::ranges::max(strings, {}, rank));
    Bytes bytes;
    for (const Quoted& string : strings) {
        if (rank(string) != best) {
            continue;
        }
        Bytes content = unescaped(string.content);
        // Python's bytes, inside a string of JSON.
        if (!string.marked_as_bytes && string.content.contains(R"(\\x)")) {
            const std::string inner{content.begin(), content.end()};
            const auto nested = quoted_in(inner);
            content = nested.empty() ? unescaped(inner) : unescaped(nested.front().content);
        }
        append(bytes, content);
    }
    return bytes;
}

} // namespace

std::optional<std::uint8_t> control_character(char letter) {
    const std::size_t at = "abtnvfr"sv.find(letter);
    return at == std::string_view::npos ? std::nullopt : std::optional{static_cast<std::uint8_t>('\a' + at)};
}

Bytes escaped_strings(std::string_view line) {
    const std::size_t escape = line.find("\\x");
    if (escape < line.find_first_of("'\"#")) {
        const auto word = mapping::trim(line.substr(line.rfind(' ', escape) + 1));
        return unescaped(word.starts_with('b') ? word.substr(1) : word);
    }
    const auto strings = quoted_in(line);
    return strings.empty() ? Bytes{} : likeliest_of(strings);
}

Bytes base64_string(std::string_view line) {
    constexpr auto alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"sv;
    const auto is_letter = [](char c) { return is_alphanumeric(c) || c == '+' || c == '/'; };
    std::string_view longest;
    for (std::string_view rest = line.substr(0, line.find('#')); !rest.empty();) {
        const std::string_view word{rest.begin(), std::ranges::find_if_not(rest, is_letter)};
        const auto after = rest.substr(word.size());
        const std::size_t padding = (4 - word.size() % 4) % 4;
        const bool whole = padding < 3 && after.starts_with("=="sv.substr(0, padding));
        if (whole && word.size() > longest.size() && !is_hex(word) && !after.starts_with(':')) {
            longest = word;
        }
        rest = after.substr(after.empty() ? 0 : 1);
    }
    Bytes bytes;
    std::size_t bits = 0;
    int count = 0;
    for (const char letter : longest) {
        bits = bits << 6 | alphabet.find(letter);
        count += 6;
        if (count >= 8) {
            count -= 8;
            bytes.push_back(static_cast<std::uint8_t>(bits >> count));
        }
    }
    return bytes;
}

} // namespace protocols::paste
