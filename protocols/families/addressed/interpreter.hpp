// Follows a dialect's conversation: each reply is read in the light of the request before it.
#pragma once

#include "protocols/families/addressed/dialect.hpp"

namespace protocols::addressed {

std::unique_ptr<Interpreter> make_interpreter(const Dialect& dialect, Observer& observer,
                                              const DriverSettings& settings);

} // namespace protocols::addressed
