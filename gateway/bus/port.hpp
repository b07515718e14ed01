// A port's whole life: open, carry bytes, close at the first error, wait, and again.
#pragma once

#include "gateway/bus/capture_file.hpp"
#include "gateway/config/config.hpp"
#include "protocols/wire/modbus_tcp.hpp"
#include "protocols/wire/telnet.hpp"

namespace gateway {

class Port : public protocols::Line {
public:
    /// Gets the cause while the port is down, at every failed attempt, and an empty text when it comes up.
    using OnChange = std::function<void(const std::string& failure)>;

    Port(Loop& loop, PortConfig config, OnChange on_change);

    [[nodiscard]] Instant now() const override { return steady_now(); }
    [[nodiscard]] bool remote() const override { return config_.server.has_value(); }
    [[nodiscard]] bool sets_format() const override { return !remote() || telnet_.sets_format(); }
    [[nodiscard]] Instant opened() const override { return stream_ ? opened_ : now(); }
    void send(protocols::ByteView bytes) override;
    void set_format(const protocols::LineFormat& format) override;

    /// Swaps the connection to a serial server for a new one. The port stays up unless that fails.
    void reconnect();

protected:
    void wake_at(Instant deadline) override;

private:
    enum class Phase : std::uint8_t { starting, up, down };

    void open();
    void take_over(Opened result);
    void receive(protocols::ByteView bytes);
    void write_telnet();
    void come_up();
    void close();
    void fail(const std::string& cause, Duration pause = std::chrono::seconds{1});

    Loop& loop_;
    PortConfig config_;
    OnChange on_change_;
    std::optional<CaptureFile> capture_;
    std::optional<Stream> stream_;
    Phase phase_ = Phase::starting;
    int spare_attempts_ = 0;
    Instant opened_;
    protocols::Telnet telnet_; ///< for a server
    protocols::ModbusTcp modbus_tcp_;
    protocols::LineFormat format_;
    int format_changes_ = 0; ///< under way
    protocols::Bytes held_;  ///< until they are over
    Instant held_since_;
    Timer alarm_;
    Timer retry_;
    Timer negotiation_;
    Mailbox mailbox_;
    Worker worker_{std::chrono::milliseconds{100}};
};

} // namespace gateway
