// Where the control of power limits sends its commands, its records and its results.
#pragma once

#include "gateway/config/config.hpp"
#include "gateway/system/clock.hpp"

namespace gateway {

struct ControlOutlets {
    Clock clock;
    std::function<void(const std::string& bus, protocols::Command, const protocols::Master::Done&)> submit;
    /// Calls `done` when the record is on disk, or cannot be put there.
    std::function<void(const std::string& serial, const mapping::LimitRecord&, std::function<void()> done)> save;
    std::function<void(const std::string& serial, const mapping::Report&)> report;
};

} // namespace gateway
