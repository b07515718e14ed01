#include "tests/support/virtual_line.hpp"

namespace tests {

VirtualLine::VirtualLine(protocols::SimulatedBus& bus, mapping::Instant start)
    : VirtualLine(
          [this, &bus](protocols::ByteView bytes, mapping::Instant now) {
              return baud_ == bus.protocol().timing.format.baud ? bus.hear(bytes, now) : Bursts{};
          },
          start) {}

void VirtualLine::send(protocols::ByteView bytes) {
    if (far_end_) {
        for (auto& [time, heard] : far_end_(bytes, now_)) {
            inject(time, std::move(heard));
        }
    }
}

void VirtualLine::run_for(mapping::Duration duration) {
    run_until([] { return false; }, duration);
}

bool VirtualLine::run_until(const std::function<bool()>& done, mapping::Duration limit) {
    const mapping::Instant end = now_ + limit;
    while (!done()) {
        const mapping::Instant next = next_event();
        if (next > end) {
            now_ = end;
            return false;
        }
        now_ = std::max(now_, next);
        if (!coming_.empty() && next == coming_.begin()->first) {
            deliver(coming_.extract(coming_.begin()).mapped());
        } else {
            alarm_ = mapping::never;
            wake();
        }
    }
    return true;
}

} // namespace tests
