// Follows a registering protocol's conversation from outside.
#pragma once

#include "protocols/registration/dialect.hpp"

namespace protocols::registration {

std::unique_ptr<Interpreter> make_interpreter(const Dialect& dialect, Observer& observer,
                                              const DriverSettings& settings);

}
