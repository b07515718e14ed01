// Text files as people save them.
#pragma once

#include <filesystem>
#include <string>

namespace gateway {

inline constexpr std::size_t largest_settings_file = std::size_t{1} << 20;
inline constexpr std::size_t longest_settings_line = 16384;
inline constexpr std::size_t largest_capture = std::size_t{256} << 20;

/// Throws UsageError, as does all below.
std::string read_file(const std::filesystem::path& path, std::size_t largest = largest_settings_file);

/// For a file with names or passwords: logs the first line whose encoding `decode_text` has to guess.
std::string read_file_and_warn(const std::filesystem::path& path);

/// UTF-8 or UTF-16, with or without a byte order mark, or else Windows-1252, as UTF-8 with "\n" for every line end.
std::string decode_text(std::string_view bytes, const std::string& file);

/// The same, but refuses control characters and overlong lines.
std::string settings_text(std::string_view bytes, const std::string& file);

bool is_utf8(std::string_view bytes);

} // namespace gateway
