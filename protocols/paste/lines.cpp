#include "protocols/paste/lines.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace protocols::paste {
namespace {

using namespace std::string_view_literals;

struct Encoding {
    std::string_view mark;
    /// Without a mark the first character is taken to be ASCII, and stands where this has "a".
    std::string_view shape;
};
constexpr std::array<Encoding, 5> encodings{{
    {"\xFF\xFE\0\0"sv, "a\0\0\0"sv},
    {"\0\0\xFE\xFF"sv, "\0\0\0a"sv},
    {"\xFF\xFE"sv, "a\0"sv},
    {"\xFE\xFF"sv, "\0a"sv},
    {"\xEF\xBB\xBF"sv, "a"sv},
}};
constexpr std::size_t longest_mark = 4;

/// Where a line is best parted: after a list, or else after one of its members.
std::size_t part_size(std::string_view line) {
    for (const auto ends : {"]}"sv, ",;"sv, " \t"sv}) {
        if (const std::size_t at = line.find_last_of(ends); at != std::string_view::npos) {
            return at + 1;
        }
    }
    return line.size();
}

} // namespace

void LineSplitter::feed(std::string_view bytes) {
    undecoded_ += bytes;
    if (unit_size_ != 0 || undecoded_.size() >= longest_mark) {
        convert();
    }
}

void LineSplitter::finish() {
    convert();
    handler_(number_, std::exchange(line_, {}));
}

void LineSplitter::detect_encoding() {
    const std::string_view start = undecoded_;
    auto found = std::ranges::find_if(encodings, [&](const Encoding& e) { return start.starts_with(e.mark); });
    const std::size_t mark_size = found == encodings.end() ? 0 : found->mark.size();
    if (mark_size == 0) {
        found = std::ranges::find_if(encodings, [&](const Encoding& e) {
            return std::ranges::equal(e.shape, start.substr(0, e.shape.size()),
                                      [](char want, char c) { return (want == '\0') == (c == '\0'); });
        });
    }
    unit_size_ = found == encodings.end() ? 1 : found->shape.size();
    high_first_ = found != encodings.end() && found->shape.front() == '\0';
    undecoded_.erase(0, mark_size);
}

void LineSplitter::convert() {
    if (unit_size_ == 0) {
        detect_encoding();
    }
    std::size_t at = 0;
    for (; at + unit_size_ <= undecoded_.size(); at += unit_size_) {
        char32_t code = 0;
        for (std::size_t i = 0; i < unit_size_; ++i) {
            code = code << 8 | static_cast<unsigned char>(undecoded_[at + (high_first_ ? i : unit_size_ - 1 - i)]);
        }
        if (unit_size_ == 1 || code < 0x80) {
            add(static_cast<char>(code));
        } else if (code > 0xFFFF || (code >= 0xD800 && code <= 0xDFFF)) {
            add('?'); // no notation for bytes has such characters
        } else {
            if (code >= 0x800) {
                add(static_cast<char>(0xE0 | code >> 12));
            }
            add(static_cast<char>((code >= 0x800 ? 0x80 : 0xC0) | (code >> 6 & 0x3F)));
            add(static_cast<char>(0x80 | (code & 0x3F)));
        }
    }
    undecoded_.erase(0, at);
}

void LineSplitter::add(char c) {
    if (std::exchange(after_return_, c == '\r') && c == '\n') {
        return;
    }
    if (c == '\n' || c == '\r') {
        handler_(number_++, line_);
        line_.clear();
        return;
    }
    line_ += c;
    if (line_.size() == longest_line) {
        const std::size_t size = part_size(line_);
        handler_(number_, std::string_view{line_}.substr(0, size));
        line_.erase(0, size);
    }
}

} // namespace protocols::paste
