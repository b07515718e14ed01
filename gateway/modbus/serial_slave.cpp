#include "gateway/modbus/serial_slave.hpp"

namespace gateway {

SerialSlave::SerialSlave(Loop& loop, const SerialSlaveConfig& config, Responder& responder)
    : config_(config), status_{config.port.name}, trouble_("Modbus RTU on " + config.port.name),
      port_(loop, config.port, [this](const std::string& failure) { port_changed(failure); }),
      slave_(port_, config, responder, status_), task_(slave_.run()) {
    task_.start();
}

void SerialSlave::port_changed(const std::string& failure) {
    status_.failure = failure;
    const std::string line = fmt::format("at {} {}", config_.format.baud, config_.format.bits());
    if (!failure.empty()) {
        trouble_.raise(failure);
    } else if (trouble_.cause().empty()) {
        log::info("Modbus RTU on {} {}", config_.port.name, line);
    } else {
        trouble_.clear("the port is open, " + line);
    }
}

} // namespace gateway
