// The conduct of a Modbus RTU slave on a line that it shares: when to answer, and above all when not to.
#pragma once

#include "gateway/config/config.hpp"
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

/// What a slave has to say.
class RtuService {
public:
    virtual ~RtuService() = default;
    [[nodiscard]] virtual bool serves(int unit) = 0;
    /// The reply's PDU, or nothing for silence. `pdu` has at least its function code.
    virtual std::optional<protocols::Bytes> reply_to(int unit, protocols::ByteView pdu) = 0;
    /// One for a unit that it does not serve.
    virtual void overhear_request(int /*unit*/) {}
    /// What to do about another slave that answers for the same unit.
    [[nodiscard]] virtual std::string contest_advice() const = 0;
};

class RtuSlave {
public:
    /// `subject` begins its lines in the log.
    RtuSlave(protocols::Line& line, std::string subject, protocols::LineFormat format, RtuService& service,
             SerialSlaveStatus& status);

    /// Never ends.
    protocols::Task<> run();

private:
    [[nodiscard]] bool is_echo(const RtuFrame& frame);
    void take(const std::vector<RtuFrame>& frames);
    void answer(const RtuFrame& request);
    void advise();

    protocols::Line& line_;
    std::string subject_;
    protocols::LineFormat format_;
    RtuService& service_;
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
