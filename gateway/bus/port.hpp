// A port's whole life: open, carry bytes, close at the first error, wait, and again.
#pragma once

#include "gateway/bus/capture_file.hpp"
#include "gateway/config/config.hpp"

namespace gateway {

class Port : public protocols::Line {
public:
    /// Gets the cause while the port is down, at every failed attempt, and an empty text when it comes up.
    using OnChange = std::function<void(const std::string& failure)>;

    Port(Loop& loop, PortConfig config, OnChange on_change);

    [[nodiscard]] Instant now() const override { return steady_now(); }
    [[nodiscard]] Duration latency() const override;
    void send(protocols::ByteView bytes) override;
    void set_baud(int baud) override;

    /// Swaps the connection to a serial server for a new one. The port stays up unless that fails.
    void reconnect();

protected:
    void wake_at(Instant deadline) override;

private:
    enum class Phase : std::uint8_t { starting, up, down };

    void open();
    void opened(Opened result);
    void come_up();
    void close();
    void fail(const std::string& cause);

    Loop& loop_;
    PortConfig config_;
    OnChange on_change_;
    std::optional<CaptureFile> capture_;
    std::optional<Stream> stream_;
    Phase phase_ = Phase::starting;
    int spare_attempts_ = 0;
    int baud_ = 0;
    int baud_changes_ = 0;  ///< under way
    protocols::Bytes held_; ///< until they are over
    Instant held_since_;
    Timer alarm_;
    Timer retry_;
    Mailbox mailbox_;
    Worker worker_{std::chrono::milliseconds{100}};
};

} // namespace gateway
