// Finds damage in the history, and saves what lies around it.
#pragma once

#include "gateway/store/database.hpp"

namespace gateway {

/// Reads some rows only to meet any damage. Gives the id to go on after, or nothing at the end.
std::optional<std::int64_t> inspect_history(Database& database, std::int64_t after_id);
/// Copies what can still be read of them.
void salvage_days_and_events(Database& damaged, Database& fresh);
/// Copies the rows that can still be read, up to a limit, from a history with no id above `last_id`. Gives their
/// number.
std::int64_t salvage_history(Database& damaged, Database& fresh, std::int64_t last_id);

} // namespace gateway
