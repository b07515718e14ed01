// The far end of a bus, answering with captured frames instead of our simulator's.
#pragma once

#include "gateway/system/temporary.hpp"
#include "protocols/wire/bytes.hpp"
#include "tests/e2e/rig/process.hpp"

#include <atomic>
#include <map>

namespace e2e {

/// From a request to its reply, both in hex; an empty reply is silence.
using Script = std::function<std::string(const std::string& request)>;

/// XMU062AA000001, which has to be registered first unless it `is_registered`.
Script solax(std::string_view live, bool is_registered = true);
/// 58100000000001, three phases.
Script jfy_suntree();
/// 010001N101 at 2.12.55.
Script danfoss();
/// The reply of an Eastron meter at address 1 that has these floats' bits in its input registers. As the real one does,
/// it gives zeros for any other register.
std::string eastron_reply(const std::string& hex, const std::map<std::uint32_t, std::uint32_t>& floats);

class Wire {
public:
    enum class Kind : std::uint8_t { pty, server };
    explicit Wire(Script script, Kind kind = Kind::pty);

    /// A link that stays the same through a replug, or the server's address.
    [[nodiscard]] std::string port() const;
    /// The pty behind the link.
    [[nodiscard]] const std::string& device() const { return device_; }
    /// All that has been sent to it, one request a line.
    [[nodiscard]] std::string heard() const;

    void play(Script script);
    void set_noise(bool noisy) { noisy_ = noisy; }
    /// While frozen, a server accepts connections but will never read them, not even afterwards.
    void set_frozen(bool frozen) { frozen_ = frozen; }
    /// A server resets its connection, and stops listening.
    void unplug();
    void plug();

private:
    void serve(const std::stop_token& stop, gateway::Fd line, const gateway::Fd& listening);
    bool answer(const gateway::Fd& line);

    Kind kind_;
    gateway::TemporaryDirectory directory_;
    std::uint16_t tcp_port_ = reserve_port();
    std::string device_;
    mutable std::mutex mutex_;
    Script script_;
    std::string heard_;
    std::atomic<bool> noisy_ = false;
    std::atomic<bool> frozen_ = false;
    std::jthread thread_;
};

} // namespace e2e
