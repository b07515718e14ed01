// Damages an SQLite file as a failing card does.
#pragma once

#include <filesystem>
#include <fstream>
#include <utility>
#include <vector>

namespace tests {

/// The first byte of a page, from SQLite's file format.
inline constexpr char table_leaf = 0x0D;
inline constexpr char index_leaf = 0x0A;

/// Overwrites one page of that kind in the history: the first at `position` 0, and the last at 1.
inline void overwrite_page(const std::filesystem::path& path, char kind, double position) {
    constexpr std::streamoff page = 4096;
    // The schema, the documents and their index come first.
    constexpr std::streamoff skipped = 3;
    // The history and its index follow, and then the days and the events.
    constexpr std::streamoff days_root = 5;
    std::fstream file{path, std::ios::in | std::ios::out | std::ios::binary};
    std::vector<std::streamoff> starts;
    for (auto start = skipped * page; std::cmp_less(start, std::filesystem::file_size(path)); start += page) {
        if (file.seekg(start).get() == kind && start / page != days_root && start / page != days_root + 1) {
            starts.push_back(start);
        }
    }
    file.seekp(starts.at(static_cast<std::size_t>(position * static_cast<double>(starts.size() - 1))));
    file << std::string(page, 'x');
}

} // namespace tests
