// Inverters that Phoenixtec built: CMS, Schneider SunEzy, Orion, Eaton and Chint CPS SCE.
#pragma once

#include "protocols/families/registering/described_reader.hpp"

namespace protocols::phoenixtec {

enum ReadFunction : std::uint8_t {
    read_description,
    read_settings_description,
    read_live,
    read_identity,
    read_settings
};

/// Its layouts are those of a CMS 2000, a SunEzy 600E, and a unit that sends no energy of today.
const registering::CodeBook& code_book();
const registering::Dialect& dialect();
Protocol protocol();

} // namespace protocols::phoenixtec
