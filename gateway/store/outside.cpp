#include "gateway/store/outside.hpp"

#include "gateway/system/fd.hpp"

#include <fcntl.h>
#include <sys/file.h>

namespace gateway {
namespace {

namespace fs = std::filesystem;

Documents peek(const fs::path& directory) {
    if (::access(state_file(directory).c_str(), F_OK) != 0 && errno == ENOENT) {
        return {};
    }
    // With no gateway there is no need for locks, and so none for leave to write.
    Database database{state_file(directory),
                      gateway_is_running(directory) ? Database::Mode::existing : Database::Mode::salvage};
    return has_tables(database) ? read_documents(database) : Documents{};
}

} // namespace

Stored peek_at_state(const fs::path& directory) { return decode(peek(directory)); }

void ask_to_forget(const fs::path& directory, const std::string& serial) {
    Database database{state_file(directory), Database::Mode::existing};
    database.prepare("INSERT OR REPLACE INTO documents VALUES ('forget', ?, 'true')").with(serial).step();
}

bool waits_to_be_forgotten(const fs::path& directory, const std::string& serial) {
    return peek(directory).contains({"forget", serial});
}

bool gateway_is_running(const fs::path& directory) {
    const Fd probe{::open(directory.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)};
    return probe && ::flock(probe.get(), LOCK_SH | LOCK_NB) != 0;
}

} // namespace gateway
