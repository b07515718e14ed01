// The node of a dialect: it asks what the device's reader wants to know.
#pragma once

#include "protocols/families/addressed/dialect.hpp"

namespace protocols::addressed {

std::unique_ptr<Node> make_node(const Dialect& dialect, Address address, const Surroundings& around);

} // namespace protocols::addressed
