#include "gateway/store/schema.hpp"

#include "mapping/documents/payloads.hpp"

#include <fmt/format.h>

namespace gateway {
namespace {

/// "pvgt"
constexpr int application_id = 0x70766774;

/// `running` counts the seconds of sampling so far. Old rows go by it, so that a wrong clock cannot empty the history.
constexpr std::string_view tables = R"(
    CREATE TABLE documents (kind TEXT NOT NULL, name TEXT NOT NULL, body TEXT NOT NULL, PRIMARY KEY (kind, name));
    CREATE TABLE history (id INTEGER PRIMARY KEY, running INTEGER NOT NULL, time INTEGER NOT NULL, serial TEXT NOT NULL,
                          ac_power INTEGER, energy_today INTEGER, energy_total INTEGER, energy_imported INTEGER,
                          energy_exported INTEGER, grid_power INTEGER, load_power INTEGER);
    CREATE INDEX history_by_inverter ON history (serial, time);
)";

/// Since version 3. A day is counted from 1970, and `counter` is a position in `mapping::booked_counters`.
constexpr std::string_view later_tables = R"(
    CREATE TABLE IF NOT EXISTS days (serial TEXT NOT NULL, day INTEGER NOT NULL, counter INTEGER NOT NULL,
                                     energy INTEGER NOT NULL, partial INTEGER NOT NULL, unplaced INTEGER NOT NULL,
                                     since INTEGER NOT NULL, PRIMARY KEY (serial, day, counter)) WITHOUT ROWID;
    CREATE TABLE IF NOT EXISTS events (id INTEGER PRIMARY KEY, time INTEGER NOT NULL, serial TEXT NOT NULL,
                                       event TEXT NOT NULL, detail TEXT NOT NULL);
)";

/// SQLite does this without touching a row, so years of history cost nothing.
void add_missing_columns(Database& database) {
    for (const auto& field : mapping::history_fields) {
        const auto name = field.point.name();
        if (database.number(fmt::format("SELECT count(*) FROM pragma_table_info('history') WHERE name = '{}'", name)) ==
            0) {
            database.execute(fmt::format("ALTER TABLE history ADD COLUMN {} INTEGER", name));
        }
    }
}

} // namespace

bool has_tables(Database& database) {
    const auto version = database.number("PRAGMA user_version");
    if (version > schema_version) {
        throw StoreError(StoreError::Kind::refused,
                         fmt::format("it has schema version {}, and this pvgate knows only {}; it was written by a "
                                     "newer release, so upgrade, or choose another state_dir",
                                     version, schema_version));
    }
    if (database.number("SELECT count(*) FROM sqlite_schema") == 0) {
        return false;
    }
    if (database.number("PRAGMA application_id") != application_id) {
        throw StoreError(StoreError::Kind::damaged, "it is not pvgate's");
    }
    return true;
}

void prepare_for_writing(Database& database) {
    const bool ready = has_tables(database);
    // A full sync, because a total is published on the strength of it.
    database.execute("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA cache_size = -512");
    if (!ready || database.number("PRAGMA user_version") < schema_version) {
        // Later versions only add tables, documents, keys and the journal, and `decode` takes what is absent for "not
        // known". An earlier release would keep those unchanged while the plant moves on, so it must not open the file
        // again.
        database.execute(fmt::format("BEGIN; {} {} PRAGMA application_id = {}; PRAGMA user_version = {}; COMMIT",
                                     ready ? "" : tables, later_tables, application_id, schema_version));
    }
    add_missing_columns(database);
}

Documents read_documents(Database& database, const std::string& kind) {
    Documents documents;
    auto query = database.prepare(std::string{"SELECT kind, name, body FROM documents WHERE kind "} +
                                  (kind.empty() ? ">= ?" : "= ?"));
    for (query.with(kind); query.step();) {
        documents[{query.text(0), query.text(1)}] = query.text(2);
    }
    return documents;
}

} // namespace gateway
