// Searches a bus by asking every address in turn, the likely ones first.
#pragma once

#include "protocols/families/addressed/dialect.hpp"
#include "protocols/families/addressed/driver.hpp"

namespace protocols::addressed {

std::vector<Address> search_order(const Dialect& dialect);
std::unique_ptr<Search> make_count(const Dialect& dialect, Channel& channel);

} // namespace protocols::addressed
