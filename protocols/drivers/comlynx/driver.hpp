// The addressed family's driver, with the ComLynx scan as its search.
#pragma once

#include "protocols/contract/protocol.hpp"

namespace protocols::comlynx {

std::unique_ptr<Driver> make_driver(Channel& channel, Observer& observer, const DriverSettings& settings);

}
