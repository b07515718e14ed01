#include "gateway/store/outside.hpp"

#include "gateway/system/clock.hpp"
#include "gateway/system/fd.hpp"
#include "mapping/image/rebase.hpp"

#include <fcntl.h>
#include <sys/file.h>

namespace gateway {
namespace {

namespace fs = std::filesystem;

Fd open_directory(const fs::path& path) { return Fd{::open(path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)}; }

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

std::optional<std::string> rebase_at_rest(const fs::path& directory) {
    if (peek(directory).empty()) {
        return std::nullopt;
    }
    const Fd lock = open_directory(directory);
    if (lock && ::flock(lock.get(), LOCK_EX | LOCK_NB) != 0) {
        throw StoreError(StoreError::Kind::refused, "a gateway has just started; try again");
    }
    Database database{state_file(directory), Database::Mode::existing};
    prepare_for_writing(database);
    const Now now = clock_now();
    mapping::Image image{{}, {[](const auto&, auto) {}, [](const auto&, bool) {}}, now};
    image.restore(decode(read_documents(database)).image, now);
    for (const auto& [key, text] : read_documents(database, "forget")) {
        image.forget(key.name);
    }
    auto news = rebase_and_tell(image);
    if (!news) {
        return std::nullopt;
    }
    // Only the plant: without the configuration, the rest of this image is not the gateway's.
    for (const auto& [key, text] : edits::checkpoint({{}, {}, image.take_checkpoint(now).plant})) {
        database.prepare("INSERT OR REPLACE INTO documents VALUES (?, ?, ?)")
            .with(key.kind, key.name, text.value_or(""))
            .step();
    }
    return news;
}

bool gateway_is_running(const fs::path& directory) {
    const Fd probe = open_directory(directory);
    return probe && ::flock(probe.get(), LOCK_SH | LOCK_NB) != 0;
}

} // namespace gateway
