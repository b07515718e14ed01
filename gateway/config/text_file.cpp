#include "gateway/config/text_file.hpp"

#include "gateway/config/error.hpp"
#include "gateway/system/fd.hpp"
#include "gateway/system/log.hpp"
#include "mapping/core/text.hpp"

#include <algorithm>
#include <array>
#include <fcntl.h>
#include <fmt/format.h>
#include <iconv.h>

namespace gateway {
namespace {

std::optional<std::string> convert(std::string_view bytes, const char* from, const char* to = "UTF-8") {
    iconv_t converter = ::iconv_open(to, from);
    if (reinterpret_cast<std::intptr_t>(converter) == -1) {
        return std::nullopt;
    }
    std::string input{bytes};
    std::string output(4 * bytes.size(), '\0');
    char* in = input.data();
    char* out = output.data();
    std::size_t in_left = input.size();
    std::size_t out_left = output.size();
    ::iconv(converter, &in, &in_left, &out, &out_left);
    ::iconv_close(converter);
    output.resize(output.size() - out_left);
    return in_left == 0 ? std::optional{output} : std::nullopt;
}

/// Null for any other encoding.
const char* kind_of_utf16(std::string_view bytes) {
    // Without a mark, the first character of any file of ours is ASCII, and so half of it is 0.
    if (bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[0] != '\0' && bytes[1] == '\0')) {
        return "UTF-16LE";
    }
    if (bytes.starts_with("\xFE\xFF") || (bytes.size() > 1 && bytes[0] == '\0' && bytes[1] != '\0')) {
        return "UTF-16BE";
    }
    return nullptr;
}

std::optional<std::string> as_utf8(std::string_view bytes) {
    if (const char* utf16 = kind_of_utf16(bytes)) {
        return convert(bytes, utf16);
    }
    // Line by line, since a file that has been through two editors can hold both encodings.
    std::string text;
    while (!bytes.empty()) {
        const auto line = bytes.substr(0, std::min(bytes.find('\n'), bytes.size() - 1) + 1);
        const auto decoded = is_utf8(line) ? std::optional<std::string>{line} : convert(line, "WINDOWS-1252");
        if (!decoded) {
            return std::nullopt;
        }
        text += *decoded;
        bytes.remove_prefix(line.size());
    }
    return text;
}

} // namespace

bool is_utf8(std::string_view bytes) {
    return std::ranges::all_of(bytes, [](unsigned char c) { return c < 0x80; }) ||
           convert(bytes, "UTF-8", "UTF-16LE").has_value();
}

std::string read_file(const std::filesystem::path& path, std::size_t largest) {
    const Fd file{::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NOCTTY)};
    std::string bytes;
    std::array<char, 16384> buffer{};
    while (bytes.size() <= largest) {
        const auto size = file ? ::read(file.get(), buffer.data(), buffer.size()) : -1;
        if (size < 0) {
            throw UsageError(path.string(), error_text());
        }
        if (size == 0) {
            return bytes;
        }
        bytes.append(buffer.data(), static_cast<std::size_t>(size));
    }
    throw UsageError(path.string(), fmt::format("the file is larger than the limit of {} MiB", largest >> 20));
}

std::string read_file_and_warn(const std::filesystem::path& path) {
    std::string bytes = read_file(path);
    const auto lines = mapping::split(bytes, '\n');
    const auto guessed = std::ranges::find_if_not(lines, is_utf8);
    if (guessed != lines.end() && kind_of_utf16(bytes) == nullptr && as_utf8(bytes)) {
        log::warning("{}:{}: this is not UTF-8, and is read as Windows-1252; to be sure of it, save the file as UTF-8",
                     path.string(), guessed - lines.begin() + 1);
    }
    return bytes;
}

std::string decode_text(std::string_view bytes, const std::string& file) {
    const auto decoded = as_utf8(bytes);
    if (!decoded) {
        throw UsageError(file, "this is not text in UTF-8, UTF-16 or Windows-1252");
    }
    std::string_view rest = *decoded;
    for (constexpr std::string_view mark = "\xEF\xBB\xBF"; rest.starts_with(mark);) {
        rest.remove_prefix(mark.size());
    }
    std::string text;
    for (std::size_t i = 0; i < rest.size(); ++i) {
        if (!rest.substr(i).starts_with("\r\n")) {
            text += rest[i] == '\r' ? '\n' : rest[i];
        }
    }
    return text;
}

std::string settings_text(std::string_view bytes, const std::string& file) {
    if (bytes.starts_with("PK\x03\x04")) {
        throw UsageError(file, "this is a workbook or an archive; save it as plain text or CSV");
    }
    std::string text = decode_text(bytes, file);
    std::size_t number = 0;
    for (const auto line : mapping::split(text, '\n')) {
        ++number;
        if (line.size() > longest_settings_line) {
            throw UsageError(file, number,
                             fmt::format("the line is longer than the limit of {} bytes", longest_settings_line));
        }
        if (std::ranges::any_of(line, [](unsigned char c) { return c < 0x20 && c != '\t'; })) {
            throw UsageError(file, number, "the line holds a control character; is this a text file?");
        }
    }
    return text;
}

} // namespace gateway
