// SQLite with ownership and exceptions.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>

struct sqlite3;
struct sqlite3_stmt;

namespace gateway {

class StoreError : public std::runtime_error {
public:
    enum class Kind : std::uint8_t {
        unavailable, ///< full, read-only or busy: worth another try
        damaged,
        refused, ///< not ours to touch
    };
    StoreError(Kind kind_of_error, const std::string& cause) : std::runtime_error(cause), kind(kind_of_error) {}
    Kind kind;
};

class Statement {
public:
    /// Starts afresh with these parameters.
    template <class... Values> Statement& with(const Values&... values) {
        reset();
        int index = 0;
        (bind(++index, values), ...);
        return *this;
    }
    /// False when there is no further row.
    bool step();
    [[nodiscard]] std::optional<std::int64_t> integer(int column) const;
    [[nodiscard]] std::string text(int column) const;

private:
    friend class Database;
    explicit Statement(sqlite3_stmt* statement);
    void reset();
    void bind(int index, std::optional<std::int64_t> value);
    void bind(int index, const std::string& value);

    std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement_;
};

class Database {
public:
    enum class Mode : std::uint8_t {
        create,
        existing,
        salvage, ///< reads where nothing at all can be written, not even a lock
    };
    Database(const std::string& path, Mode mode);

    void execute(const std::string& sql);
    Statement prepare(const std::string& sql);
    /// The first column of the first row; 0 if there is none.
    std::int64_t number(const std::string& sql);

private:
    std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection_;
};

} // namespace gateway
