// Shares a ComLynx bus's time between the tiers of parameters, sleeping inverters and the scan.
#pragma once

#include "protocols/contract/protocol.hpp"

namespace protocols::comlynx {

std::unique_ptr<Driver> make_driver(Channel& channel, Observer& observer, const DriverSettings& settings);

}
