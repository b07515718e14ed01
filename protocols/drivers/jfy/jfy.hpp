// JFY inverters: JSI, SunTwins and SUNTREE.
#pragma once

#include "protocols/families/registering/dialect.hpp"

namespace protocols::jfy {

enum Control : std::uint8_t { control_register = 0x30, control_read = 0x31 };
enum ReadFunction : std::uint8_t {
    read_description = 0x40,
    read_settings_description = 0x41,
    read_live = 0x42,
    read_identity = 0x43,
    read_settings = 0x44
};

const registering::Dialect& dialect();
Protocol protocol();

} // namespace protocols::jfy
