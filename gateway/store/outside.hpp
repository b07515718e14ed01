// The state file as another process sees it, beside a running gateway or in its absence. Throws StoreError.
#pragma once

#include "gateway/store/schema.hpp"

namespace gateway {

Stored peek_at_state(const std::filesystem::path& directory);
/// Leaves a note for the next gateway, which alone can clear the broker's topics.
void ask_to_forget(const std::filesystem::path& directory, const std::string& serial);
/// As `mapping::rebase_and_tell`, while no gateway runs.
std::optional<std::string> rebase_at_rest(const std::filesystem::path& directory);
bool gateway_is_running(const std::filesystem::path& directory);

} // namespace gateway
