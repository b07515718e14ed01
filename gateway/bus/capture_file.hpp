// Records a bus in a file, off the loop.
#pragma once

#include "gateway/system/log.hpp"
#include "gateway/system/rotating_file.hpp"
#include "gateway/system/worker.hpp"

#include <filesystem>

namespace gateway {

class CaptureFile {
public:
    /// Appends, and rotates the file when it is full. Throws if the file cannot be opened.
    CaptureFile(Loop& loop, const std::filesystem::path& path);

    void record(bool sent, protocols::ByteView bytes);

private:
    std::shared_ptr<RotatingFile> file_;
    std::size_t queued_ = 0;
    log::Trouble trouble_;
    Mailbox mailbox_;
    Worker worker_{std::chrono::seconds{2}};
};

} // namespace gateway
