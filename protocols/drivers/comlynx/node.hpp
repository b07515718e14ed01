// The conversation with one Danfoss inverter: who it is, and its parameters one by one.
#pragma once

#include "protocols/drivers/comlynx/messages.hpp"
#include "protocols/families/addressed/node.hpp"

#include <memory>

namespace protocols::comlynx {

std::unique_ptr<addressed::Node> make_node(Address address, const addressed::Surroundings& around);

} // namespace protocols::comlynx
