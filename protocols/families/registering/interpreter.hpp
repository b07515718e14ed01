// Follows a registering protocol's conversation from outside.
#pragma once

#include "protocols/families/registering/dialect.hpp"

namespace protocols::registering {

std::unique_ptr<Interpreter> make_interpreter(const Dialect& dialect, Observer& observer,
                                              const DriverSettings& settings);

}
