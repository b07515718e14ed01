// Follows a ComLynx conversation from outside.
#pragma once

#include "protocols/contract/protocol.hpp"

namespace protocols::comlynx {

std::unique_ptr<Interpreter> make_interpreter(Observer& observer, const DriverSettings& settings);

}
