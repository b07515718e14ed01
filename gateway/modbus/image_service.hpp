// The image as an RTU slave's units.
#pragma once

#include "gateway/modbus/responder.hpp"
#include "gateway/modbus/rtu_slave.hpp"

namespace gateway {

class ImageService : public RtuService {
public:
    ImageService(const SerialSlaveConfig& config, Responder& responder) : config_(config), responder_(responder) {}

    [[nodiscard]] bool serves(int unit) override {
        // Unit 0 is the broadcast: it has no reply, and a write that is meant for all is not meant for an inverter.
        const bool offered =
            config_.units.empty() ? unit >= 1 && unit <= mapping::highest_unit : config_.units.contains(unit);
        return offered && responder_.serves(unit);
    }
    std::optional<protocols::Bytes> reply_to(int unit, protocols::ByteView pdu) override {
        return responder_.reply_to(unit, pdu, {-1, config_.port.name, config_.may_write});
    }
    [[nodiscard]] std::string contest_advice() const override { return R"(name only free ones under "units")"; }

private:
    const SerialSlaveConfig& config_;
    Responder& responder_;
};

} // namespace gateway
