// The state file as another process sees it, beside a running gateway or in its absence. Throws StoreError.
#pragma once

#include "gateway/store/schema.hpp"

namespace gateway {

Stored peek_at_state(const std::filesystem::path& directory);
void ask_to_forget(const std::filesystem::path& directory, const std::string& serial);
bool waits_to_be_forgotten(const std::filesystem::path& directory, const std::string& serial);
bool gateway_is_running(const std::filesystem::path& directory);

} // namespace gateway
