// The file that `setup` writes.
#pragma once

#include "gateway/cli/dialogue.hpp"

#include <filesystem>

namespace gateway::cli {

class SetupFile {
public:
    /// `named` may be empty. Throws, before any time is spent on a search, unless the file may be written.
    SetupFile(const std::string& named, const Dialogue& dialogue);

    [[nodiscard]] const std::filesystem::path& path() const { return path_; }
    [[nodiscard]] bool is_the_services() const;
    /// All of it or nothing, and only if it is valid. A file that is replaced is kept beside it.
    void write(const std::string& text) const;

private:
    std::filesystem::path path_;
    bool replaces_ = false;
};

} // namespace gateway::cli
