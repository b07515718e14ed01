#include "protocols/paste/plain.hpp"

#include "mapping/core/text.hpp"

#include <algorithm>

namespace protocols::paste {
namespace {

/// In the pattern, "9" stands for a digit and "?" for any character.
std::size_t find_pattern(std::string_view text, std::string_view pattern) {
    const auto found = std::ranges::search(text, pattern, [](char got, char wanted) {
        return wanted == '?' || (wanted == '9' ? got >= '0' && got <= '9' : got == wanted);
    });
    return found.empty() ? std::string_view::npos : static_cast<std::size_t>(found.begin() - text.begin());
}

/// A checksum of one raw byte is printed as the Latin-1 character with that number.
Bytes as_latin_1(std::string_view text) {
    Bytes bytes;
    for (const std::uint8_t byte : bytes_of(text)) {
        if (!bytes.empty() && (bytes.back() & 0xFE) == 0xC2 && (byte & 0xC0) == 0x80) {
            bytes.back() = static_cast<std::uint8_t>(bytes.back() << 6 | (byte & 0x3F));
        } else {
            bytes.push_back(byte);
        }
    }
    return bytes;
}

} // namespace

Bytes plain_frames(std::string_view line) {
    line = mapping::trim(line);
    if (const std::size_t brace = find_pattern(line, "{??;??;??|"); brace != std::string_view::npos) {
        line.remove_prefix(brace);
        const std::size_t end = line.find_first_of("})", line.rfind('|'));
        return bytes_of(line.substr(0, std::min(end, line.size()) + 1));
    }
    if (line.size() == 4 && find_pattern(line, "#99?") == 0) {
        return bytes_of(std::string{line} + '\r');
    }
    // A dump's text column and an escaped string are read in their own notations.
    const std::size_t star = find_pattern(line, "*99? ");
    if (star == std::string_view::npos || (star > 0 && line[star - 1] != ' ')) {
        return {};
    }
    return as_latin_1('\n' + std::string{line.substr(star)} + '\r');
}

} // namespace protocols::paste
