// The line and the calendar of a simulated year.
#pragma once

#include "tests/support/sanitized.hpp"
#include "tests/support/virtual_line.hpp"

#include <random>

namespace tests {

inline constexpr int year_days = sanitized ? 7 : 365;
inline constexpr protocols::Sky sky{.time_of_day = std::chrono::hours{0}};

inline mapping::Instant day(int number) { return mapping::Instant{} + std::chrono::days{number}; }

/// Damages one frame in a hundred, in the ways that a line does.
class Noise {
public:
    std::size_t below(std::size_t limit) { return random_() % limit; }

    void pass(protocols::Bytes& frame) {
        ++frames;
        if (below(100) != 0) {
            return;
        }
        ++damaged;
        const auto place = frame.begin() + static_cast<std::ptrdiff_t>(below(frame.size()));
        switch (below(5)) {
        case 0:
            *place ^= static_cast<std::uint8_t>(1 + below(255));
            break;
        case 1:
            frame.erase(place);
            break;
        case 2:
            frame.insert(place, static_cast<std::uint8_t>(below(256)));
            break;
        case 3:
            frame.erase(frame.begin(), place + 1);
            break;
        default:
            frame.erase(place, frame.end());
        }
    }

    /// What the master hears for a request.
    VirtualLine::Bursts carry(protocols::SimulatedBus& bus, protocols::ByteView bytes, mapping::Instant now) {
        protocols::Bytes request{bytes.begin(), bytes.end()};
        pass(request);
        auto bursts = bus.hear(request, now);
        if (!bursts.empty()) {
            pass(bursts[below(bursts.size())].bytes);
        }
        return bursts;
    }

    std::uint64_t frames = 0;
    std::uint64_t damaged = 0;

private:
    std::mt19937 random_{20260621}; // NOLINT(cert-msc32-c,cert-msc51-cpp): the same year on every run
};

/// Most of a year's frames are searches that nobody answers. A line with a long latency has time for fewer of them.
class SlowLine : public VirtualLine {
public:
    [[nodiscard]] mapping::Duration latency() const override {
        return slow ? std::chrono::seconds{5} : VirtualLine::latency();
    }

    bool slow = false;
};

inline mapping::Now now_on(const protocols::Line& line) {
    return {line.now(), std::chrono::sys_days{std::chrono::January / 1 / 2026} +
                            std::chrono::floor<std::chrono::milliseconds>(line.now() - mapping::Instant{})};
}

} // namespace tests
