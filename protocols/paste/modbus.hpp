// Finds Modbus RTU frames among those of other protocols, and names their fields.
#pragma once

#include "protocols/contract/driver.hpp"

namespace protocols::paste {

inline constexpr std::string_view modbus_name = "modbus";

/// The size of the frame at the front of `bytes`: 0 while more are needed, and nothing if there is none.
/// Modbus has no header, so chance could pass its check. Only a request to read registers is sure enough to be taken
/// in the midst of other bytes; the rest must be `at_boundary`.
std::optional<std::size_t> modbus_frame_size(ByteView bytes, bool at_boundary);

Explanation explain_modbus(ByteView frame);

} // namespace protocols::paste
