// An owned file descriptor, and the system's errors as text.
#pragma once

#include <cctype>
#include <cerrno>
#include <expected>
#include <string>
#include <system_error>
#include <unistd.h>
#include <utility>

namespace gateway {

class Fd {
public:
    explicit Fd(int fd = -1) : fd_(fd) {}
    Fd(Fd&& other) noexcept : fd_(other.release()) {}
    Fd& operator=(Fd&& other) noexcept {
        std::swap(fd_, other.fd_);
        return *this;
    }
    ~Fd() {
        if (fd_ >= 0) {
            ::close(fd_);
        }
    }

    explicit operator bool() const { return fd_ >= 0; }
    [[nodiscard]] int get() const { return fd_; }
    int release() { return std::exchange(fd_, -1); }

private:
    int fd_;
};

/// A descriptor, or why there is none.
using Opened = std::expected<Fd, std::string>;

/// "permission denied"
inline std::string error_text(int code = errno) {
    std::string text = std::generic_category().message(code);
    text[0] = static_cast<char>(std::tolower(text[0]));
    return text;
}

} // namespace gateway
