#include "gateway/store/database.hpp"

#include <filesystem>
#include <fmt/format.h>
#include <sqlite3.h>

namespace gateway {
namespace {

int checked(int code) {
    if (code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE) {
        return code;
    }
    // Our statements are fixed, so a plain error means that a table or column is not what it should be.
    const bool damaged =
        code == SQLITE_CORRUPT || code == SQLITE_NOTADB || code == SQLITE_ERROR || code == SQLITE_CONSTRAINT;
    throw StoreError(damaged ? StoreError::Kind::damaged : StoreError::Kind::unavailable, sqlite3_errstr(code));
}

std::string salvage_uri(const std::string& path) {
    std::string uri = "file:";
    for (const char c : path) {
        uri += fmt::format("%{:02X}", static_cast<unsigned char>(c));
    }
    // The write-ahead log holds the last totals after a crash. With exclusive locking it needs no index file.
    return uri + (std::filesystem::exists(path + "-wal") ? "?vfs=unix-none" : "?immutable=1");
}

} // namespace

Statement::Statement(sqlite3_stmt* statement) : statement_(statement, sqlite3_finalize) {}

void Statement::reset() { sqlite3_reset(statement_.get()); }

void Statement::bind(int index, std::optional<std::int64_t> value) {
    checked(value ? sqlite3_bind_int64(statement_.get(), index, *value) : sqlite3_bind_null(statement_.get(), index));
}

void Statement::bind(int index, const std::string& value) {
    checked(sqlite3_bind_text(statement_.get(), index, value.data(), static_cast<int>(value.size()), SQLITE_TRANSIENT));
}

bool Statement::step() { return checked(sqlite3_step(statement_.get())) == SQLITE_ROW; }

std::optional<std::int64_t> Statement::integer(int column) const {
    if (sqlite3_column_type(statement_.get(), column) == SQLITE_NULL) {
        return std::nullopt;
    }
    return sqlite3_column_int64(statement_.get(), column);
}

std::string Statement::text(int column) const {
    const auto* bytes = static_cast<const char*>(sqlite3_column_blob(statement_.get(), column));
    return bytes != nullptr
               ? std::string(bytes, static_cast<std::size_t>(sqlite3_column_bytes(statement_.get(), column)))
               : "";
}

Database::Database(const std::string& path, Mode mode) : connection_(nullptr, sqlite3_close) {
    const bool salvage = mode == Mode::salvage;
    const int flags = salvage ? SQLITE_OPEN_READONLY | SQLITE_OPEN_URI
                              : SQLITE_OPEN_READWRITE | (mode == Mode::create ? SQLITE_OPEN_CREATE : 0);
    sqlite3* connection = nullptr;
    const int code = sqlite3_open_v2((salvage ? salvage_uri(path) : path).c_str(), &connection, flags, nullptr);
    connection_.reset(connection);
    checked(code);
    // Closing must not write to a file that has turned out to be damaged, or to be a newer release's.
    sqlite3_db_config(connection, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
    sqlite3_busy_timeout(connection, 2000);
    if (salvage) {
        execute("PRAGMA locking_mode = EXCLUSIVE");
    }
}

void Database::execute(const std::string& sql) {
    checked(sqlite3_exec(connection_.get(), sql.c_str(), nullptr, nullptr, nullptr));
}

Statement Database::prepare(const std::string& sql) {
    sqlite3_stmt* statement = nullptr;
    checked(sqlite3_prepare_v2(connection_.get(), sql.c_str(), -1, &statement, nullptr));
    return Statement{statement};
}

std::int64_t Database::number(const std::string& sql) {
    Statement query = prepare(sql);
    return query.step() ? query.integer(0).value_or(0) : 0;
}

} // namespace gateway
