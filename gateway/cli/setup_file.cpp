#include "gateway/cli/setup_file.hpp"

#include "gateway/config/sections.hpp"
#include "gateway/config/yaml.hpp"
#include "gateway/system/fd.hpp"
#include "gateway/system/service.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>

namespace gateway::cli {
namespace {

namespace fs = std::filesystem;

fs::path usual_file() { return ::access(service_file.parent_path().c_str(), W_OK) == 0 ? service_file : "pvgate.yaml"; }

[[noreturn]] void cannot_write(const fs::path& path) {
    const bool denied = errno == EACCES;
    throw std::runtime_error(
        fmt::format("{} cannot be written: {}{}", path.string(), error_text(), denied ? "; use sudo, or -o FILE" : ""));
}

} // namespace

SetupFile::SetupFile(const std::string& named, const Dialogue& dialogue)
    : path_(fs::weakly_canonical(fs::absolute(named.empty() ? usual_file() : fs::path{named}))),
      replaces_(exists(path_)) {
    if (replaces_ && !is_regular_file(path_)) {
        throw UsageError(path_.string() + " is no plain file; name one with -o FILE");
    }
    if (::access(path_.parent_path().c_str(), W_OK) != 0) {
        cannot_write(path_);
    }
    if (replaces_ && !dialogue.agrees(path_.string() + " exists. Replace it, and keep a copy?", false)) {
        throw UsageError(path_.string() + " exists, and is left as it is; name another with -o FILE" +
                         (dialogue.is_mute() ? ", or leave out --yes to be asked" : ""));
    }
}

bool SetupFile::is_the_services() const { return path_ == service_file; }

void SetupFile::write(const std::string& text) const {
    std::ignore = read_config(parse_yaml(text, path_.string()), path_.parent_path());
    // It may hold a password, so only its owner can read it, or those who could read the old one.
    std::string draft = path_.string() + ".XXXXXX";
    const Fd file{::mkostemp(draft.data(), O_CLOEXEC)};
    bool done = file && ::write(file.get(), text.data(), text.size()) == std::ssize(text) && ::fsync(file.get()) == 0;
    if (struct stat old{}; done && replaces_ && ::stat(path_.c_str(), &old) == 0) {
        if (::fchown(file.get(), old.st_uid, old.st_gid) == 0) {
            ::fchmod(file.get(), old.st_mode & 0660);
        }
        std::string copy = path_.string() + ".old";
        for (int number = 2; fs::exists(copy); ++number) {
            copy = fmt::format("{}.old{}", path_.string(), number);
        }
        done = ::rename(path_.c_str(), copy.c_str()) == 0;
        fmt::print(stderr, "{}", done ? "The old file is now " + copy + ".\n" : "");
    }
    // One may have appeared during the search.
    if (done && exists(path_)) {
        done = false;
        errno = EEXIST;
    }
    if (!done || ::rename(draft.c_str(), path_.c_str()) != 0) {
        const int cause = errno;
        ::unlink(draft.c_str());
        errno = cause;
        cannot_write(path_);
    }
}

} // namespace gateway::cli
