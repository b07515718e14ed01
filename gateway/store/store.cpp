#include "gateway/store/store.hpp"

#include "gateway/system/clock.hpp"
#include "gateway/system/log.hpp"

#include <fcntl.h>
#include <sys/file.h>

namespace gateway {
namespace {

namespace fs = std::filesystem;
using Kind = StoreError::Kind;

bool is_there(const fs::path& path) {
    std::error_code error;
    return fs::exists(path, error);
}

} // namespace

Store::Store(fs::path directory) : directory_(std::move(directory)), path_(state_file(directory_)) {
    const auto attempt = [this](Database::Mode mode) {
        try {
            lock();
            if (is_there(path_)) {
                load(mode);
            }
        } catch (const StoreError& error) {
            database_.reset();
            if (error.kind == Kind::damaged) {
                set_aside(error.what());
            } else if (error.kind == Kind::refused || (mode == Database::Mode::salvage && is_there(path_))) {
                throw StoreError(Kind::refused, fmt::format("{}: {}", path_, error.what()));
            }
        }
    };
    attempt(Database::Mode::existing);
    if (!database_) {
        attempt(Database::Mode::salvage);
        database_.reset();
    }
}

Store::~Store() {
    try {
        if (writable_) {
            database_->execute("PRAGMA wal_checkpoint(TRUNCATE)");
        }
    } catch (const StoreError& error) {
        log::write(log::Level::debug, fmt::format("{}: the write-ahead log stays: {}", path_, error.what()));
    }
}

void Store::lock() {
    if (lock_) {
        return;
    }
    std::error_code error;
    fs::create_directories(directory_, error);
    Fd directory{::open(directory_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)};
    if (!directory) {
        throw StoreError(Kind::unavailable, error_text(error ? error.value() : errno));
    }
    if (::flock(directory.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        throw StoreError(Kind::refused, "another pvgate is using it; give each gateway its own state_dir");
    }
    lock_ = std::move(directory);
}

void Store::load(Database::Mode mode) {
    database_.emplace(path_, mode);
    if (has_tables(*database_)) {
        // Only this table: checking years of history would hold up the start, and damage there shows when it is met.
        if (auto check = database_->prepare("PRAGMA quick_check(documents)"); !check.step() || check.text(0) != "ok") {
            throw StoreError(Kind::damaged, "its records fail the integrity check");
        }
        Documents documents = read_documents(*database_);
        const auto sent = decode(documents).history_sent.value_or(0);
        documents_ = std::move(documents);
        history_.resume(*database_, sent);
    }
    loaded_ = true;
}

void Store::set_aside(const std::string& cause) {
    database_.reset();
    writable_ = false;
    std::string stamp = mapping::rfc3339(clock_now().wall);
    std::erase_if(stamp, [](char c) { return c == '-' || c == ':'; });
    std::string aside = path_ + ".damaged-" + stamp;
    while (is_there(aside)) {
        aside += "-again";
    }
    std::error_code error;
    fs::rename(path_, aside, error);
    if (error) {
        // Writing finds the same damage, and tries again to move the file.
        return;
    }
    fs::rename(path_ + "-wal", aside + "-wal", error);
    fs::remove(path_ + "-shm", error);
    log::warning("{} is damaged ({}); it is set aside as {}, and a new one is begun", path_, cause, aside);
    for (const auto& [key, text] : documents_) {
        unsaved_.insert(key);
    }
}

void Store::open_for_writing() {
    lock();
    database_.emplace(path_, Database::Mode::create);
    if (!loaded_ && has_tables(*database_)) {
        decode(read_documents(*database_));
        throw StoreError(Kind::refused, "a state file has appeared since the start; restart pvgate to take it up");
    }
    loaded_ = true;
    prepare_for_writing(*database_);
    writable_ = true;
}

void Store::edit(const Edits& edits) {
    for (const auto& [key, text] : edits) {
        if (!text) {
            // Whether we know of it or not: a request to forget is another process's document.
            documents_.erase(key);
            unsaved_.insert(key);
        } else if (std::exchange(documents_[key], *text) != *text) {
            unsaved_.insert(key);
        }
    }
}

void Store::commit() {
    if (writable_ && unsaved_.empty() && !history_.waiting()) {
        return;
    }
    try {
        write();
    } catch (const StoreError& error) {
        // Closing rolls back, and the next attempt starts from a clean slate.
        database_.reset();
        writable_ = false;
        if (error.kind != Kind::damaged) {
            throw;
        }
        set_aside(error.what());
        write();
    }
}

void Store::write() {
    if (!writable_) {
        open_for_writing();
    }
    database_->execute("BEGIN IMMEDIATE");
    auto put = database_->prepare("INSERT INTO documents VALUES (?1, ?2, ?3) ON CONFLICT DO UPDATE SET body = ?3");
    auto erase = database_->prepare("DELETE FROM documents WHERE kind = ? AND name = ?");
    for (const DocumentKey& key : unsaved_) {
        const auto found = documents_.find(key);
        (found != documents_.end() ? put.with(key.kind, key.name, found->second) : erase.with(key.kind, key.name))
            .step();
    }
    history_.write(*database_);
    database_->execute("COMMIT");
    unsaved_.clear();
    history_.committed();
}

Samples Store::history(const HistoryQuery& query) {
    if (!writable_) {
        throw StoreError(Kind::unavailable, "the state file is not open");
    }
    return read_history(*database_, query);
}

std::vector<std::string> Store::to_forget() {
    std::vector<std::string> serials;
    for (const auto& [key, text] : writable_ ? read_documents(*database_, "forget") : Documents{}) {
        serials.push_back(key.name);
    }
    return serials;
}

} // namespace gateway
