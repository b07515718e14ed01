#include "protocols/wire/log_line.hpp"

#include "mapping/core/text.hpp"

#include <algorithm>
#include <cctype>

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
    if (text.size() < 7 || !is_digit(text.front()) || text[2] == ' ') {
        return 0; // most words of a capture, which need not be held against every shape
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

/// What a web page or a word processor has replaced, given the character that came before.
std::optional<char> original(char32_t code, char before) {
    if (code == 0xA0 || (code >= 0x2000 && code <= 0x200A) || code == 0x202F || code == 0x205F || code == 0x3000) {
        return ' ';
    }
    if ((code >= 0x200B && code <= 0x200F) || code == 0x2060 || code == 0xFEFF) {
        return std::nullopt;
    }
    if (code >= 0x2018 && code <= 0x201F) {
        return code < 0x201C ? '\'' : '"';
    }
    if (code == 0xD7 && before == '0') {
        return 'x';
    }
    return code <= 0xFF ? static_cast<char>(code) : '?';
}

} // namespace

std::string as_typed(std::string_view line) {
    std::string text;
    while (!line.empty()) {
        const std::size_t size = std::max<std::size_t>(mapping::utf8_length(line), 1);
        char32_t code = static_cast<unsigned char>(line.front()) & (size == 1 ? 0xFFU : 0x7FU >> size);
        for (const char more : line.substr(1, size - 1)) {
            code = code << 6 | (static_cast<unsigned char>(more) & 0x3FU);
        }
        if (const auto typed = original(code, text.empty() ? ' ' : text.back())) {
            text += *typed;
        }
        line.remove_prefix(size);
    }
    return text;
}

bool is_hex(std::string_view digits) {
    return !digits.empty() && std::ranges::all_of(digits, [](unsigned char c) { return std::isxdigit(c) != 0; });
}

bool append_hex(Bytes& bytes, std::string_view digits) {
    if (!is_hex(digits) || (digits.size() % 2 != 0 && digits.size() != 1)) {
        return false;
    }
    for (std::size_t i = 0; i < digits.size(); i += 2) {
        bytes.push_back(static_cast<std::uint8_t>(mapping::parse_integer(digits.substr(i, 2), 16).value_or(0)));
    }
    return true;
}

std::string_view without_hex_prefix(std::string_view word) {
    return word.starts_with("0x") || word.starts_with('x') ? word.substr(word.find('x') + 1) : word;
}

LogLine::LogLine(std::string_view line) : text_(mapping::lower(line.substr(0, line.find('#')))) {
    const std::string_view text = text_;
    std::size_t gap_start = 0;
    for (std::size_t at = 0; at < text.size();) {
        const auto rest = text.substr(at);
        const auto gap = text.substr(gap_start, at - gap_start);
        // Bytes between colons can look like a time of day.
        const bool among_bytes = gap.ends_with(':') && is_separator(gap) && !words_.empty() &&
                                 is_hex(without_hex_prefix(words_.back().text));
        if (const std::size_t stamp = among_bytes ? 0 : stamp_size(rest)) {
            at += stamp;
        } else if (is_word_character(rest.front())) {
            words_.push_back({gap, {rest.begin(), std::ranges::find_if_not(rest, is_word_character)}});
            gap_start = at += words_.back().text.size();
        } else {
            ++at;
        }
    }
}

bool LogLine::is_separator(std::string_view gap) {
    return gap.find_first_not_of(" \t.:,;-\\") == std::string_view::npos;
}

Bytes LogLine::hex() const {
    Bytes longest;
    Bytes run;
    const auto end_run = [&] {
        if (run.size() >= longest.size()) {
            longest.swap(run);
        }
        run.clear();
    };
    for (const Word& word : words_) {
        if (!is_separator(word.gap)) {
            end_run();
        }
        if (word.text.size() == 1 || !append_hex(run, without_hex_prefix(word.text))) {
            end_run();
        }
    }
    end_run();
    return longest;
}

} // namespace protocols
