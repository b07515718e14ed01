// Eversolar and Zeversolar inverters.
#pragma once

#include "protocols/families/registering/described_reader.hpp"

namespace protocols::eversolar {

/// Its layouts are those of a TL1500, a Zeverlution and a TLC4000.
const registering::CodeBook& code_book();
const registering::Dialect& dialect();
Protocol protocol();

} // namespace protocols::eversolar
