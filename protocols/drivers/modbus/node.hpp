// Polls the device at one Modbus address. It writes only a power limit, and only on command.
#pragma once

#include "protocols/families/addressed/node.hpp"

#include <memory>
#include <set>

namespace protocols::modbus {

/// Who on a bus answers and who does not, so that the absent can leave the time to the others.
struct Company {
    std::set<addressed::Address> present;
    std::set<addressed::Address> absent;
};

std::unique_ptr<addressed::Node> make_node(addressed::Address address, const addressed::Surroundings& around,
                                           std::shared_ptr<Company> company);

} // namespace protocols::modbus
