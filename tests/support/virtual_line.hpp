// A line in virtual time, whose far end is a function.
#pragma once

#include "protocols/simulation/simulated_bus.hpp"

#include <map>

namespace tests {

class VirtualLine : public protocols::Line {
public:
    using Bursts = std::vector<protocols::SimulatedBus::Burst>;
    /// What the master will hear for the bytes that it sends.
    using FarEnd = std::function<Bursts(protocols::ByteView, mapping::Instant)>;

    explicit VirtualLine(FarEnd far_end = {}, mapping::Instant start = {})
        : far_end_(std::move(far_end)), now_(start) {}
    /// The inverters answer only at their protocol's baud rate.
    explicit VirtualLine(protocols::SimulatedBus& bus, mapping::Instant start = {});

    [[nodiscard]] mapping::Instant now() const override { return now_; }
    void send(protocols::ByteView bytes) override;
    void set_format(const protocols::LineFormat& format) override { baud_ = format.baud; }
    [[nodiscard]] int baud() const { return baud_; }

    void connect(FarEnd far_end) { far_end_ = std::move(far_end); }
    /// Bytes that nobody asked for.
    void inject(mapping::Instant time, protocols::Bytes bytes) { coming_.emplace(time, std::move(bytes)); }
    /// When bytes next arrive or the master next wakes, for running several lines in step.
    [[nodiscard]] mapping::Instant next_event() const {
        return std::min(coming_.empty() ? mapping::never : coming_.begin()->first, alarm_);
    }
    void run_for(mapping::Duration duration);
    /// False if `done` has not come true within `limit`.
    bool run_until(const std::function<bool()>& done, mapping::Duration limit);

protected:
    void wake_at(mapping::Instant deadline) override { alarm_ = deadline; }

private:
    FarEnd far_end_;
    mapping::Instant now_;
    mapping::Instant alarm_ = mapping::never;
    int baud_ = 0;
    std::multimap<mapping::Instant, protocols::Bytes> coming_;
};

} // namespace tests
