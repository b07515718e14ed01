#include "gateway/modbus/serial_slave.hpp"

#include "gateway/system/log.hpp"

#include <utility>

namespace gateway {

SerialSlave::SerialSlave(Loop& loop, const SerialSlaveConfig& config, Responder& responder)
    : config_(config), status_{config.port.name},
      port_(loop, config.port, [this](const std::string& failure) { port_changed(failure); }),
      slave_(port_, config, responder, status_), task_(slave_.run()) {
    task_.start();
}

void SerialSlave::port_changed(const std::string& failure) {
    const bool news = std::exchange(status_.failure, failure) != failure;
    if (failure.empty()) {
        log::info("Modbus RTU on {} at {} {}", config_.port.name, config_.format.baud, config_.format.bits());
    } else if (news) {
        log::warning("Modbus RTU on {}: the port is down: {}", config_.port.name, failure);
    }
}

} // namespace gateway
