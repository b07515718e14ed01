#include "gateway/modbus/serial_slave.hpp"

namespace gateway {

SerialSlave::SerialSlave(Loop& loop, const std::string& subject, const PortConfig& port, protocols::LineFormat format,
                         RtuService& service)
    : subject_(subject), format_(format), status_{port.name}, trouble_(subject),
      port_(loop, port, [this](const std::string& failure) { port_changed(failure); }),
      slave_(port_, subject, format, service, status_), task_(slave_.run()) {
    task_.start();
}

void SerialSlave::port_changed(const std::string& failure) {
    status_.failure = failure;
    const std::string line = fmt::format("at {} {}", format_.baud, format_.bits());
    if (!failure.empty()) {
        trouble_.raise(failure);
    } else if (trouble_.cause().empty()) {
        log::info("{} {}", subject_, line);
    } else {
        trouble_.clear("the port is open, " + line);
    }
}

} // namespace gateway
