// The store as the loop sees it: everything happens on a worker, and trouble goes to the log.
#pragma once

#include "gateway/store/store.hpp"
#include "gateway/system/log.hpp"
#include "gateway/system/worker.hpp"

namespace gateway {

class Archive {
public:
    /// Reads the state before it returns.
    Archive(Loop& loop, const std::filesystem::path& directory);
    Archive(const Archive&) = delete;
    ~Archive();

    /// The state at the start. It can be taken once.
    Stored take_stored() { return std::move(stored_); }
    /// Why nothing can be saved; empty while it can.
    [[nodiscard]] const std::string& failure() const { return trouble_.cause(); }
    /// The last damage that was found since the start; empty if there was none.
    [[nodiscard]] const std::string& damage() const { return damage_; }

    /// Runs `change` and commits. `done` follows on the loop, whether or not the disk took it.
    void write(std::function<void(Store&)> change, std::function<void()> done = {});
    /// For what may as well wait for the next commit.
    void note(Edits edits);
    void note(mapping::Event event);
    /// Runs `query`, and hands `done` its result on the loop; nothing if the file cannot be read.
    template <class Query, class Done> void read(Query query, Done done) {
        const auto result = std::make_shared<std::optional<std::invoke_result_t<Query, Store&>>>();
        look([result, query = std::move(query)](Store& store) { *result = query(store); },
             [result, done = std::move(done)] { done(*result); });
    }
    void history(const HistoryQuery& query, std::function<void(const std::optional<HistoryPage>&)> done);
    /// Commits what is waiting, and reports the inverters to forget.
    void poll(std::function<void(const std::vector<std::string>&)> done);

private:
    void look(std::function<void(Store&)> query, std::function<void()> done);

    std::shared_ptr<Store> store_;
    Stored stored_;
    log::Trouble trouble_;
    std::string damage_;
    bool polling_ = false;
    Mailbox mailbox_;
    Worker worker_{std::chrono::seconds{5}};
};

} // namespace gateway
