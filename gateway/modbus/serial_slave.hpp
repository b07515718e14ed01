// An RTU slave on its port, which may come and go.
#pragma once

#include "gateway/bus/port.hpp"
#include "gateway/modbus/rtu_slave.hpp"
#include "gateway/system/log.hpp"

namespace gateway {

class SerialSlave {
public:
    SerialSlave(Loop& loop, const std::string& subject, const PortConfig& port, protocols::LineFormat format,
                RtuService& service);

    [[nodiscard]] const SerialSlaveStatus& status() const { return status_; }

private:
    void port_changed(const std::string& failure);

    std::string subject_;
    protocols::LineFormat format_;
    SerialSlaveStatus status_;
    log::Trouble trouble_;
    Port port_;
    RtuSlave slave_;
    protocols::Task<> task_;
};

} // namespace gateway
