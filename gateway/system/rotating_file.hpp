// A file that is appended to for ever, within a fixed amount of disk. Every call may block.
#pragma once

#include "gateway/system/fd.hpp"

#include <filesystem>

namespace gateway {

/// When the file is full it becomes FILE.1, FILE.1 becomes FILE.2 and so on, and the oldest is dropped.
/// A pipe, a device and our own standard output are only written to.
class RotatingFile {
public:
    struct Limits {
        std::int64_t bytes; ///< of each file
        int old_files;
    };

    /// Throws std::system_error if the file cannot be opened.
    RotatingFile(const std::filesystem::path& path, Limits limits);

    /// Never splits `text` between two files. Gives 0, or the system's error.
    int append(std::string_view text);

private:
    int rotate();

    Limits limits_;
    Fd file_;
    std::string path_; ///< empty if it is not to be rotated
};

} // namespace gateway
