// A simulated Danfoss inverter.
#pragma once

#include "protocols/simulation/simulated_inverter.hpp"

#include <memory>

namespace protocols::comlynx {

/// A UniLynx gets an address from 2.12.54 up and the others from 12.6.177 up.
std::unique_ptr<SimulatedInverter> simulate(std::string_view model, int index, const Sky& sky);
Frame error_reply(Frame reply, unsigned variant);

} // namespace protocols::comlynx
