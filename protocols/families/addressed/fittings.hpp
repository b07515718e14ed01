// A phase or PV input that is not fitted reads 0 on many devices. It is left out until it has shown something else.
#pragma once

#include "protocols/contract/driver.hpp"

#include <set>

namespace protocols::addressed {

class Fittings {
public:
    void filter(Readings& readings);
    /// Whether the phase or input of this point has shown itself.
    [[nodiscard]] bool has(Point point) const;

private:
    std::set<std::string_view> shown_;
};

} // namespace protocols::addressed
