// A bus at one moment, as the commands that a person runs at the inverter see it.
#pragma once

#include "protocols/master/master.hpp"

namespace gateway {

struct BusView {
    const protocols::Protocol* protocol = nullptr;
    protocols::BusState state = protocols::BusState::listening;
    protocols::Progress progress{};
    protocols::LineFormat format{};
    bool overhearing = false;
    bool foreign_master = false; ///< another is there, and nothing is to be had from it
    bool too_early_to_say = true;
    std::string diagnosis{};
};

} // namespace gateway
