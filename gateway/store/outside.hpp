// The state file as another process sees it, beside a running gateway or in its absence. Throws StoreError.
#pragma once

#include "gateway/store/schema.hpp"

namespace gateway {

Stored peek_at_state(const std::filesystem::path& directory);
void ask_to_forget(const std::filesystem::path& directory, const std::string& serial);
bool waits_to_be_forgotten(const std::filesystem::path& directory, const std::string& serial);
/// Sets the plant's total to the sum of its inverters'. False, with nothing done, if a gateway is running.
bool rebase_at_rest(const std::filesystem::path& directory);
/// It reaches the gateway as a request to forget the plant, whose serial number is empty.
inline void ask_to_rebase(const std::filesystem::path& directory) { ask_to_forget(directory, ""); }
inline bool waits_to_be_rebased(const std::filesystem::path& directory) { return waits_to_be_forgotten(directory, ""); }
bool gateway_is_running(const std::filesystem::path& directory);

} // namespace gateway
