#include "gateway/bus/capture_file.hpp"

#include "protocols/common/capture.hpp"

#include <fcntl.h>

namespace gateway {

CaptureFile::CaptureFile(Loop& loop, const std::filesystem::path& path) : trouble_(path.string()), mailbox_(loop) {
    Fd file{::open(path.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0644)};
    if (!file) {
        throw std::system_error(errno, std::generic_category(), path.string() + ": cannot record here");
    }
    file_ = std::make_shared<Fd>(std::move(file));
}

void CaptureFile::record(bool sent, protocols::ByteView bytes) {
    constexpr std::size_t most_queued = 10'000;
    if (queued_ == most_queued) {
        trouble_.raise("the disk cannot keep up, so the capture has a gap");
        return;
    }
    ++queued_;
    std::string text = protocols::capture_line(clock_now().wall, sent, bytes);
    worker_.run([this, file = file_, post = mailbox_.address(), line = std::move(text)] {
        const auto written = ::write(file->get(), line.data(), line.size());
        const int error = written < 0 ? errno : ENOSPC;
        post([this, error, whole = written == std::ssize(line)] {
            --queued_;
            if (!whole) {
                trouble_.raise(error_text(error) + "; the capture has a gap");
            } else if (queued_ == 0) {
                trouble_.clear("recording again");
            }
        });
    });
}

} // namespace gateway
