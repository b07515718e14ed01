// A simulated Danfoss inverter.
#pragma once

#include "protocols/drivers/comlynx/messages.hpp"
#include "protocols/simulation/simulated_inverter.hpp"

#include <memory>

namespace protocols::comlynx {

/// Without an address, a UniLynx gets one from 2.12.54 up and the others from 12.6.177 up.
std::unique_ptr<SimulatedInverter> simulate(std::string_view model, int index, const Sky& sky,
                                            std::optional<Address> address = {});
Frame error_reply(Frame reply, unsigned variant);

} // namespace protocols::comlynx
