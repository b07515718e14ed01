#include "gateway/store/archive.hpp"

namespace gateway {

Archive::Archive(Loop& loop, const std::filesystem::path& directory)
    : store_(std::make_shared<Store>(directory)), stored_(store_->stored()), trouble_(state_file(directory).string()),
      mailbox_(loop) {}

Archive::~Archive() {
    write([](Store& store) { store.flush(); });
    worker_.run([store = std::move(store_)] {});
}

void Archive::write(std::function<void(Store&)> change, std::function<void()> done) {
    worker_.run([this, store = store_, post = mailbox_.address(), change = std::move(change),
                 done = std::move(done)]() mutable {
        std::string failure;
        try {
            change(*store);
            store->commit();
        } catch (const StoreError& error) {
            failure = error.what();
        }
        post([this, failure, damage = store->damage(), done = std::move(done)] {
            damage_ = damage;
            if (failure.empty()) {
                trouble_.clear("saving again");
            } else if (trouble_.cause().empty()) {
                trouble_.raise("cannot save: " + failure + "; polling goes on, but a restart would lose what is new");
            }
            if (done) {
                done();
            }
        });
    });
}

void Archive::note(Edits edits) {
    worker_.run([store = store_, edits = std::move(edits)] { store->edit(edits); });
}

void Archive::note(mapping::Event event) {
    worker_.run([store = store_, event = std::move(event)] { store->add(event); });
}

void Archive::look(std::function<void(Store&)> query, std::function<void()> done) {
    worker_.run(
        [store = store_, post = mailbox_.address(), query = std::move(query), done = std::move(done)]() mutable {
            try {
                query(*store);
            } catch (const StoreError& error) {
                log::write(log::Level::debug, fmt::format("the state file cannot be read: {}", error.what()));
            }
            post(std::move(done));
        });
}

void Archive::history(const HistoryQuery& query, std::function<void(const std::optional<HistoryPage>&)> done) {
    read([query](Store& store) { return store.history(query); }, std::move(done));
}

void Archive::poll(std::function<void(const std::vector<std::string>&)> done) {
    if (std::exchange(polling_, true)) {
        return;
    }
    const auto serials = std::make_shared<std::vector<std::string>>();
    const auto fetch = [serials](Store& store) {
        store.commit();
        store.inspect();
        store.book();
        *serials = store.to_forget();
    };
    write(fetch, [this, serials, done = std::move(done)] {
        polling_ = false;
        done(*serials);
    });
}

} // namespace gateway
