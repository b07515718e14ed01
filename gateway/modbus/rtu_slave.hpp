// The conduct of a Modbus RTU slave on a line that it shares: when to answer, and above all when not to.
#pragma once

#include "gateway/config/config.hpp"
#include "gateway/modbus/responder.hpp"
#include "gateway/modbus/rtu_framer.hpp"
#include "protocols/bus/line.hpp"
#include "protocols/bus/task.hpp"

namespace gateway {

struct SerialSlaveStatus {
    std::string port;
    std::string failure{}; ///< why the port is down
    std::string advice{};  ///< what is wrong on an open line
    std::uint64_t requests = 0;
    std::uint64_t other_frames = 0; ///< to and from other slaves
    std::uint64_t noise = 0;        ///< in bytes
};

class RtuSlave {
public:
    RtuSlave(protocols::Line& line, const SerialSlaveConfig& config, Responder& responder, SerialSlaveStatus& status);

    /// Never ends.
    protocols::Task<> run();

private:
    [[nodiscard]] bool is_ours(int unit);
    [[nodiscard]] bool is_echo(const RtuFrame& frame);
    void take(const std::vector<RtuFrame>& frames);
    void answer(const RtuFrame& request);
    void advise();

    protocols::Line& line_;
    const SerialSlaveConfig& config_;
    Responder& responder_;
    SerialSlaveStatus& status_;
    RtuFramer framer_;
    std::optional<RtuFrame> request_; ///< to be answered if the line stays quiet
    protocols::Bytes sent_;           ///< our last reply, until the next frame is heard
    mapping::Instant echo_due_;
    std::optional<bool> echoes_; ///< whether the adapter hears itself
    std::set<int> contested_;    ///< our units that another slave has answered for
    bool understood_ = false;
};

} // namespace gateway
