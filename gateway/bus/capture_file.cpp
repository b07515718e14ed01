#include "gateway/bus/capture_file.hpp"

#include "protocols/wire/capture.hpp"

namespace gateway {
namespace {

/// Together about 15 hours of a bus that is never idle.
constexpr RotatingFile::Limits limits{.bytes = 10'000'000, .old_files = 4};

} // namespace

CaptureFile::CaptureFile(Loop& loop, const std::filesystem::path& path)
    : file_(std::make_shared<RotatingFile>(path, limits)), trouble_(path.string()), mailbox_(loop) {}

void CaptureFile::record(bool sent, protocols::ByteView bytes) {
    constexpr std::size_t most_queued = 10'000;
    if (queued_ == most_queued) {
        trouble_.raise("the disk cannot keep up, so the capture has a gap");
        return;
    }
    ++queued_;
    std::string text = protocols::capture_line(clock_now().wall, sent, bytes);
    worker_.run([this, file = file_, post = mailbox_.address(), line = std::move(text)] {
        post([this, error = file->append(line)] {
            --queued_;
            if (error != 0) {
                trouble_.raise(error_text(error) + "; the capture has a gap");
            } else if (queued_ == 0) {
                trouble_.clear("recording again");
            }
        });
    });
}

} // namespace gateway
