#include "protocols/common/capture.hpp"

#include "mapping/core/text.hpp"

#include <algorithm>
#include <cctype>
#include <fmt/format.h>

namespace protocols {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_word_character(char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0; }

/// In `shape`, "9" stands for any digit.
bool starts_like(std::string_view text, std::string_view shape) {
    return text.size() >= shape.size() &&
           std::ranges::equal(shape, text.substr(0, shape.size()),
                              [](char want, char c) { return want == '9' ? is_digit(c) : want == c; });
}

std::size_t end_of_digits(std::string_view text, std::size_t from) {
    return std::min(text.find_first_not_of("0123456789", from), text.size());
}

/// Where a time ends whose whole seconds end at `at`. After a comma, two digits are a byte and three are a fraction.
std::size_t end_of_time(std::string_view text, std::size_t at) {
    if (starts_like(text.substr(at), ".9") || starts_like(text.substr(at), ",999")) {
        at = end_of_digits(text, at + 1);
    }
    for (const std::string_view zone : {"z", "+99:99", "-99:99", "+9999", "-9999"}) {
        if (starts_like(text.substr(at), zone)) {
            return at + zone.size();
        }
    }
    return at;
}

/// The length of the date, time of day or colour code at the front of lower-case `text`; 0 if there is none.
std::size_t stamp_size(std::string_view text) {
    if (text.starts_with("\x1b[")) {
        return std::min(text.find_first_not_of("0123456789;", 2), text.size() - 1) + 1;
    }
    for (const std::string_view date : {"9999-99-99t", "9999-99-99", "9999/99/99", "99/99/9999", "99.99.9999"}) {
        if (starts_like(text, date) && !starts_like(text.substr(date.size()), "99 ")) {
            return date.size();
        }
    }
    // Three numbers are a time of day; with a fourth they are bytes between colons.
    const bool more_bytes = text.size() > 9 && text[8] == ':' && is_word_character(text[9]);
    if (starts_like(text, "99:99:99") && !more_bytes) {
        return end_of_time(text, 8);
    }
    if (starts_like(text, "9:99:99")) {
        return end_of_time(text, 7);
    }
    return starts_like(text, "9999999999.9") ? end_of_time(text, 10) : 0; // seconds since 1970
}

std::optional<Bytes> hex_word(std::string_view word) {
    std::string digits{word};
    if (word.starts_with("0x") || word.starts_with('x')) {
        digits.erase(0, digits.find('x') + 1);
        digits.insert(0, digits.size() == 1 ? "0" : "");
    }
    if (digits.empty() || digits.size() % 2 != 0 || digits.find_first_not_of("0123456789abcdef") != std::string::npos) {
        return std::nullopt;
    }
    Bytes bytes;
    for (std::size_t i = 0; i < digits.size(); i += 2) {
        bytes.push_back(
            static_cast<std::uint8_t>(mapping::parse_integer(std::string_view{digits}.substr(i, 2), 16).value_or(0)));
    }
    return bytes;
}

} // namespace

std::string capture_line(mapping::WallTime time, bool sent, ByteView bytes) {
    return fmt::format("{} {} {}\n", mapping::rfc3339(time, true), sent ? '>' : '<', to_hex(bytes));
}

Bytes hex_in(std::string_view line) {
    // The data is the longest run of hex words that only separators part; stray numbers in a log line are shorter.
    const std::string text = mapping::lower(line.substr(0, line.find('#')));
    Bytes longest;
    Bytes run;
    bool after_byte_and_colon = false;
    for (std::string_view rest = text; !rest.empty();) {
        std::size_t size = after_byte_and_colon ? 0 : stamp_size(rest);
        std::optional<Bytes> bytes;
        if (size == 0 && is_word_character(rest.front())) {
            size = static_cast<std::size_t>(std::ranges::find_if_not(rest, is_word_character) - rest.begin());
            bytes = hex_word(rest.substr(0, size));
        } else if (size == 0) {
            size = 1;
            bytes = std::string_view{" \t.:,;-\\"}.contains(rest.front()) ? std::optional{Bytes{}} : std::nullopt;
        }
        after_byte_and_colon = !run.empty() && rest.front() == ':';
        rest.remove_prefix(size);
        if (bytes) {
            append(run, *bytes);
        }
        if (!bytes || rest.empty()) {
            if (run.size() >= longest.size()) {
                longest = run;
            }
            run.clear();
        }
    }
    return longest;
}

std::vector<Stretch> stretches_in(std::string_view text) {
    std::vector<Stretch> stretches;
    std::size_t number = 0;
    for (const auto line : mapping::split(text, '\n')) {
        ++number;
        const Bytes bytes = hex_in(line);
        const bool sent = line.contains("Z > ") || line.starts_with('>');
        if (bytes.empty()) {
            continue;
        }
        if (stretches.empty() || sent || stretches.back().sent) {
            stretches.push_back({number, sent, {}});
        }
        append(stretches.back().bytes, bytes);
    }
    return stretches;
}

} // namespace protocols
