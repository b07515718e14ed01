#include "gateway/store/store.hpp"

#include "gateway/store/salvage.hpp"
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

Store::Store(fs::path directory)
    : directory_(std::move(directory)), path_(state_file(directory_)), journal_(directory_), floor_(directory_) {
    const bool was_there = is_there(path_);
    const auto attempt = [this](Database::Mode mode) {
        try {
            lock();
            if (is_there(path_)) {
                load(mode);
            }
        } catch (const StoreError& error) {
            database_.reset();
            if (error.kind == Kind::damaged) {
                floor_.leap();
                set_aside(path_, error.what());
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
    if (!was_there && floor_.was_there()) {
        floor_.leap();
        report(path_ + " is missing, though a gateway has run here before; a new one is begun");
    }
    history_.skip_to(floor_.value());
}

Store::~Store() {
    try {
        if (writable_) {
            if (!journal_.empty() || !unwritten_.empty()) {
                write();
            }
            database_->execute("PRAGMA wal_checkpoint(TRUNCATE)");
        }
    } catch (const StoreError& error) {
        log::write(log::Level::debug,
                   fmt::format("{}: the journal or the write-ahead log stays: {}", path_, error.what()));
    }
}

Stored Store::stored() const {
    Stored stored = decode(documents_);
    stored.last_sample = history_.last_id();
    return stored;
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
    // Before it is opened: SQLite takes an empty file for a new one, and deletes the write-ahead log beside it.
    if (std::error_code error; fs::file_size(path_, error) == 0) {
        throw StoreError(Kind::damaged, "it is empty");
    }
    database_.emplace(path_, mode);
    if (!has_tables(*database_)) {
        throw StoreError(Kind::damaged, "it has no tables");
    }
    // Only this table: checking years of history would hold up the start, so `inspect` does that later.
    if (auto check = database_->prepare("PRAGMA quick_check(documents)"); !check.step() || check.text(0) != "ok") {
        throw StoreError(Kind::damaged, "its records fail the integrity check");
    }
    Documents documents = read_documents(*database_);
    const Journal::Entry recent = journal_.read(documents);
    for (const auto& [key, text] : recent.documents) {
        documents[key] = text;
    }
    Stored stored = decode(documents);
    for (const auto& [key, text] : recent.documents) {
        unwritten_.insert(key);
    }
    history_.restore(recent.rows);
    history_.skip_to(std::max(stored.history_sent.value_or(0), stored.booking.sample));
    days_.resume(std::move(stored.booking));
    days_.know(stored.image.devices);
    documents_ = std::move(documents);
    if (const auto last = history_.resume(*database_); last > 0 && last < floor_.value()) {
        // This is a backup, and another file has given out ids since it was made.
        floor_.leap();
    }
    loaded_ = true;
}

void Store::report(std::string damage) {
    if (damage != damage_) {
        damage_ = std::move(damage);
        log::warning("{}", damage_);
    }
}

void Store::set_aside(const std::string& what, const std::string& cause) {
    close();
    std::string stamp = mapping::rfc3339(clock_now().wall);
    std::erase_if(stamp, [](char c) { return c == '-' || c == ':'; });
    std::string aside = path_ + ".damaged-" + stamp;
    while (is_there(aside)) {
        aside += "-again";
    }
    floor_.raise_to(history_.last_id());
    floor_.save();
    const std::string finding = fmt::format("{} is damaged ({})", what, cause);
    std::error_code error;
    fs::rename(path_, aside, error);
    if (error) {
        // Writing finds the same damage, and tries again to move the file.
        report(fmt::format("{}, and cannot be set aside: {}", finding, error_text(error.value())));
        return;
    }
    fs::rename(path_ + "-wal", aside + "-wal", error);
    fs::remove(path_ + "-shm", error);
    report(fmt::format("{}; the file is set aside as {}, and a new one is begun", finding, aside));
    to_salvage_ = aside;
    for (const auto& [key, text] : documents_) {
        unwritten_.insert(key);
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
    floor_.save();
    writable_ = true;
}

void Store::edit(const Edits& edits) {
    for (const auto& [key, text] : edits) {
        if (!text) {
            // Whether we know of it or not: a request to forget is another process's document.
            documents_.erase(key);
        } else if (std::exchange(documents_[key], *text) == *text) {
            continue;
        }
        unwritten_.insert(key);
        // How far the history has been sent can wait for the next save. A crash before then only repeats some samples.
        const Due routine = key.kind == "history_sent" ? Due::nothing : Due::journal;
        due_ = std::max(due_, text && Journal::takes(key) ? routine : Due::state_file);
    }
}

void Store::commit() {
    if (!writable_ || due_ == Due::state_file || events_.waiting() || days_.due() || !write_journal()) {
        mending(path_, [this] { write(); });
    }
    salvage();
}

bool Store::write_journal() {
    Journal::Entry entry{{}, history_.waiting_after(last_saved_id_)};
    if (due_ == Due::nothing && entry.rows.empty()) {
        return true;
    }
    if (unwritten_.size() + entry.rows.size() > Journal::most_records) {
        return false;
    }
    // All of them each time: the plant's total must never be restored beside older counters.
    for (const DocumentKey& key : unwritten_) {
        entry.documents[key] = documents_.at(key);
    }
    if (!journal_.append(entry)) {
        return false;
    }
    due_ = Due::nothing;
    last_saved_id_ = history_.last_id();
    return true;
}

void Store::close() {
    database_.reset();
    writable_ = false;
}

void Store::mending(const std::string& what, const std::function<void()>& action) {
    // Closing rolls back, and the next attempt starts from a clean slate.
    try {
        action();
        return;
    } catch (const StoreError& error) {
        close();
        if (error.kind != Kind::damaged) {
            throw;
        }
        set_aside(what, error.what());
    }
    try {
        write();
        salvage();
        action();
    } catch (const StoreError&) {
        close();
        throw;
    }
}

void Store::salvage() {
    const std::string aside = std::exchange(to_salvage_, "");
    if (aside.empty()) {
        return;
    }
    try {
        if (Database damaged{aside, Database::Mode::salvage}; has_tables(damaged)) {
            salvage_days_and_events(damaged, *database_);
            const auto count = salvage_history(damaged, *database_, history_.last_id());
            history_.resume(*database_);
            log::info("{}: {} samples of the history could still be read, and are kept", path_, count);
        }
    } catch (const StoreError& error) {
        log::info("{}: none of the history can be kept: {}", path_, error.what());
        // It may have stopped within a transaction.
        close();
        open_for_writing();
    }
    days_.make_way(*database_);
}

void Store::write() {
    if (!writable_) {
        open_for_writing();
    }
    database_->execute("BEGIN IMMEDIATE");
    // The days and how far they reach go together, so that no rise is booked twice.
    const bool with_days = days_.due();
    if (with_days) {
        days_.write(*database_);
        edit(edits::booking(days_.booking()));
    }
    edit(Journal::next_run());
    auto put = database_->prepare("INSERT INTO documents VALUES (?1, ?2, ?3) ON CONFLICT DO UPDATE SET body = ?3");
    auto erase = database_->prepare("DELETE FROM documents WHERE kind = ? AND name = ?");
    for (const DocumentKey& key : unwritten_) {
        const auto found = documents_.find(key);
        (found != documents_.end() ? put.with(key.kind, key.name, found->second) : erase.with(key.kind, key.name))
            .step();
    }
    history_.write(*database_);
    events_.write(*database_);
    database_->execute("COMMIT");
    journal_.begin(documents_);
    unwritten_.clear();
    due_ = Due::nothing;
    last_saved_id_ = history_.last_id();
    history_.committed();
    events_.committed();
    if (with_days) {
        days_.committed();
    }
}

void Store::reading(const std::string& what, const std::function<void()>& action) {
    if (!writable_) {
        throw StoreError(Kind::unavailable, "the state file is not open");
    }
    mending(fmt::format("the {} in {}", what, path_), action);
}

void Store::reading_history(const std::function<void()>& action) {
    reading("history", [&] {
        // What is rolled back never leaves SQLite's cache.
        database_->execute(history_.waiting() ? "BEGIN IMMEDIATE" : "BEGIN");
        history_.write(*database_);
        action();
        database_->execute("ROLLBACK");
    });
}

HistoryPage Store::history(const HistoryQuery& query) {
    HistoryPage page;
    reading_history([&] { page = read_history(*database_, query); });
    return page;
}

std::vector<mapping::PeriodEnergy> Store::energy(const EnergyQuery& query) {
    book();
    std::vector<mapping::PeriodEnergy> sums;
    reading("table of days", [&] { sums = days_.read(*database_, query); });
    return sums;
}

std::vector<mapping::Event> Store::events(const EventQuery& query) {
    std::vector<mapping::Event> events;
    reading("list of events", [&] { events = read_events(*database_, query); });
    return events;
}

void Store::book() {
    if (writable_ && days_.is_behind(history_.last_id())) {
        reading_history([this] { days_.catch_up(*database_, history_.last_id()); });
    }
}

void Store::inspect() {
    if (writable_ && inspected_) {
        mending("the history in " + path_, [this] { inspected_ = inspect_history(*database_, *inspected_); });
    }
}

std::vector<std::string> Store::to_forget() {
    Documents requests;
    if (writable_) {
        mending(path_, [&] { requests = read_documents(*database_, "forget"); });
    }
    std::vector<std::string> serials;
    for (const auto& [key, text] : requests) {
        serials.push_back(key.name);
    }
    return serials;
}

} // namespace gateway
