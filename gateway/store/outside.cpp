#include "gateway/store/outside.hpp"

#include "gateway/store/store.hpp"
#include "gateway/system/clock.hpp"
#include "gateway/system/fd.hpp"
#include "mapping/image/rebase.hpp"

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
    const Documents stored = has_tables(database) ? read_documents(database) : Documents{};
    Documents latest = Journal{directory}.read(stored).documents;
    latest.insert(stored.begin(), stored.end());
    return latest;
}

} // namespace

Stored peek_at_state(const fs::path& directory) { return decode(peek(directory)); }

void ask_to_forget(const fs::path& directory, const std::string& serial) {
    Database database{state_file(directory), Database::Mode::existing};
    database.prepare("INSERT OR REPLACE INTO documents VALUES ('forget', ?, 'true')").with(serial).step();
}

std::optional<std::string> rebase_at_rest(const fs::path& directory) {
    const Documents documents = peek(directory);
    // A damaged record throws here, which leaves the file as it is for the gateway to mend.
    if (decode(documents).image.devices.empty()) {
        return std::nullopt;
    }
    Store store{directory};
    const Now now = clock_now();
    mapping::Image image{{}, {[](const auto&, auto) {}, [](const auto&, bool) {}}, now};
    image.restore(store.stored().image, now);
    for (const auto& [key, text] : documents) {
        if (key.kind == "forget") {
            image.forget(key.name);
        }
    }
    auto news = rebase_and_tell(image);
    if (news) {
        // Only the plant: without the configuration, the rest of this image is not the gateway's.
        store.edit(edits::checkpoint({{}, {}, image.take_checkpoint(now).plant}));
    }
    store.commit();
    return news;
}

bool gateway_is_running(const fs::path& directory) {
    const Fd probe{::open(directory.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)};
    return probe && ::flock(probe.get(), LOCK_SH | LOCK_NB) != 0;
}

} // namespace gateway
