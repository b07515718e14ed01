#include "gateway/system/rotating_file.hpp"

#include <cstdio>
#include <fcntl.h>
#include <sys/stat.h>

namespace gateway {
namespace {

Fd open_to_append(const std::string& path) {
    return Fd{::open(path.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0644)};
}

struct stat facts_of(int fd) {
    struct stat facts{};
    ::fstat(fd, &facts);
    return facts;
}

bool is_ours_to_rename(int fd) {
    const auto file = facts_of(fd);
    const auto same_as = [&](int other) {
        const auto facts = facts_of(other);
        return other != fd && facts.st_dev == file.st_dev && facts.st_ino == file.st_ino;
    };
    return S_ISREG(file.st_mode) && !same_as(STDOUT_FILENO) && !same_as(STDERR_FILENO);
}

} // namespace

RotatingFile::RotatingFile(const std::filesystem::path& path, Limits limits)
    : limits_(limits), file_(open_to_append(path)) {
    if (!file_) {
        throw std::system_error(errno, std::generic_category(), path.string() + ": cannot record here");
    }
    if (is_ours_to_rename(file_.get())) {
        path_ = std::filesystem::canonical(path);
    }
}

int RotatingFile::append(std::string_view text) {
    if (!path_.empty() && facts_of(file_.get()).st_size + std::ssize(text) > limits_.bytes) {
        if (const int error = rotate(); error != 0) {
            return error;
        }
    }
    const auto written = ::write(file_.get(), text.data(), text.size());
    return written == std::ssize(text) ? 0 : (written < 0 ? errno : ENOSPC);
}

int RotatingFile::rotate() {
    const auto name = [this](int age) { return age == 0 ? path_ : path_ + "." + std::to_string(age); };
    // Only up to the first free name, so that a rotation that failed halfway drops nothing when it is tried again.
    int free = 0;
    while (free < limits_.old_files && ::access(name(free).c_str(), F_OK) == 0) {
        ++free;
    }
    for (int age = free; age > 0; --age) {
        if (::rename(name(age - 1).c_str(), name(age).c_str()) != 0) {
            return errno;
        }
    }
    Fd fresh = open_to_append(path_);
    if (!fresh) {
        return errno;
    }
    file_ = std::move(fresh);
    return 0;
}

} // namespace gateway
