// What SolaX and Eversolar share, and how they are told apart. They have the same frames, but not the same scales.
#pragma once

#include "protocols/families/registering/dialect.hpp"

namespace protocols::registering::aa55 {

enum Control : std::uint8_t { control_register = 0x10, control_read = 0x11 };
enum ReadFunction : std::uint8_t { read_description = 0x00, read_live = 0x02, read_identity = 0x03 };

/// Each make completes a copy of it, and so both have one codec.
const Dialect& common_dialect();

/// Whether only that make's conversations have this frame.
bool shows_solax(const Frame& frame);
bool shows_eversolar(const Frame& frame);
/// Both makes have live replies of 50 bytes. This is a hint, and no proof.
bool resembles_eversolar(ByteView live);

/// What shows that this reply is not a SolaX's, for a person; empty if nothing does.
std::string not_a_solax(const Frame& reply);
std::string not_an_eversolar(const Frame& reply);

} // namespace protocols::registering::aa55
