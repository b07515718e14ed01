// What the tests of SolaX commands start from.
#pragma once

#include "tests/protocols/rig.hpp"

namespace tests {

/// A bus with an X1 at address 0x0A that has been read once.
struct Running : Rig {
    explicit Running(const std::string& model = "x1-boost") : Rig("solax", {model}) { start(12s); }

    [[nodiscard]] int writes() const {
        return sent([](const Frame& frame) { return frame.control == 0x12 || frame.control == 0x13; });
    }
    Result set(std::string_view name, std::string_view value = "") {
        return carry_out(command(name, value)).outcome.result;
    }
    /// Has the inverter ignore writes and actions, and answer them with `reply`.
    void answer_writes(const Bytes& reply) {
        faults[0].intercept = [=](const Frame& request) {
            return request.control >= 0x12 ? std::optional{reply} : std::nullopt;
        };
    }
    void lose_acknowledgements() {
        tamper = [](const Request& request, VirtualLine::Bursts& bursts) {
            if (request.frame.control >= 0x12) {
                bursts.clear();
            }
        };
    }
};

} // namespace tests
