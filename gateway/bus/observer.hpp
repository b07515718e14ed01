// Whom a bus reports to.
#pragma once

#include "protocols/master/master.hpp"

namespace gateway {

class BusObserver : public protocols::MasterObserver {
public:
    /// `failure` is empty when the port has come up.
    virtual void port_changed(const std::string& failure) = 0;
    /// The inverters that a driver should expect when it starts.
    [[nodiscard]] virtual std::vector<mapping::Identity> known() const { return {}; }
};

} // namespace gateway
