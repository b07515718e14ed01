// The real binary as a gateway, and its Modbus and HTTP ports from outside.
#pragma once

#include "tests/e2e/rig/broker.hpp"
#include "tests/e2e/rig/wire.hpp"
#include "tests/protocols/captures.hpp"
#include "tests/support/catch.hpp"

#include <fmt/format.h>

namespace e2e {

namespace captures = tests::captures;
using Registers = std::vector<std::uint16_t>;

/// The promise for every fault.
inline constexpr auto recovery = 10s;
inline const std::string solax_serial = "XMU062AA000001";
/// Under the default name.
inline const std::string solax_topics = "pvgate/pvgate/XMU062AA000001/";
/// SunSpec's W in model 101 or 103.
inline constexpr int sunspec_watts = 40084;

/// A `buses` section with one quickly polled bus. More of its keys may be appended.
std::string one_bus(const std::string& port, const std::string& protocol = "solax");

/// A plain TCP connection.
class Socket {
public:
    explicit Socket(std::uint16_t port, const std::string& host = "127.0.0.1");
    /// False if it would block, or the connection has ended.
    bool send(std::string_view bytes);
    /// Up to `size` bytes; fewer if the connection ends or nothing comes for `patience`.
    std::string receive(std::size_t size, std::chrono::milliseconds patience = 10s);
    [[nodiscard]] bool closed_by_peer(std::chrono::milliseconds patience = 10s);
    /// Otherwise Linux may grow it to many megabytes.
    void fix_receive_buffer();
    void send_hex(std::string_view hex);
    /// One Modbus reply, in hex.
    std::string reply();
    std::string ask(std::string_view hex);

private:
    gateway::Fd socket_;
};

class Gateway {
public:
    /// Started with `settings` as its file, and free ports and a state directory of its own.
    explicit Gateway(const std::string& settings, Words variables = {});
    /// Fails the test unless it stops cleanly, and shows its log if the test has failed.
    ~Gateway();

    void start();
    void configure(const std::string& settings) const { write_file(file(), settings); }
    [[nodiscard]] Process& process() { return *process_; }
    [[nodiscard]] std::string log() const { return process_->err(); }
    [[nodiscard]] bool logs(const std::string& text) const;
    [[nodiscard]] std::filesystem::path directory() const { return directory_.path(); }
    [[nodiscard]] std::filesystem::path file() const { return directory() / "pvgate.yaml"; }
    [[nodiscard]] std::filesystem::path state() const { return directory() / "state"; }
    /// Another command, with this gateway's file and variables.
    [[nodiscard]] Finished command(Words words) const;

    /// Through libmodbus. The error is the exception code, or -1.
    [[nodiscard]] std::expected<Registers, int> read(int unit, int address, int count = 1,
                                                     std::uint16_t port = 0) const;
    /// One register, or minus the exception code.
    [[nodiscard]] int word(int unit, int address) const;
    [[nodiscard]] bool serves(int unit, int address, int wanted, std::chrono::milliseconds limit = 40s) const;
    /// With function 16. Gives 0, or the exception code.
    [[nodiscard]] int write(int unit, int address, const Registers& values) const;
    /// The whole response.
    [[nodiscard]] std::string get(const std::string& target, const std::string& headers = "") const;
    [[nodiscard]] std::string body(const std::string& target) const;

    /// Waits, and checks that it did so too: no busy loop, no growth, and nothing new in the log.
    void stays_calm(std::chrono::seconds time);

    const std::uint16_t modbus_port = reserve_port();
    const std::uint16_t http_port = reserve_port();

private:
    gateway::TemporaryDirectory directory_;
    Words variables_;
    std::optional<Process> process_;
};

/// `pvgate simulate`, on a pty.
class Simulator {
public:
    explicit Simulator(Words arguments);
    [[nodiscard]] const std::string& port() const { return port_; }
    void stop() { process_.stop(); }

private:
    Process process_;
    std::string port_;
};

} // namespace e2e
