// The state file's name, tables and version.
#pragma once

#include "gateway/store/database.hpp"
#include "gateway/store/records.hpp"

#include <filesystem>

namespace gateway {

inline constexpr int schema_version = 4;

inline std::filesystem::path state_file(const std::filesystem::path& directory) { return directory / "pvgate.db"; }

/// False for an empty database. Throws for another program's, or a newer release's.
bool has_tables(Database& database);
/// Makes the tables if they are missing or old, and sets the connection up for writing.
void prepare_for_writing(Database& database);
/// All of them, or those of one kind.
Documents read_documents(Database& database, const std::string& kind = "");

} // namespace gateway
