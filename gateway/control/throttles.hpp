// Carries out what the throttles want: the limits of the inverters that may be written to without wear.
#pragma once

#include "gateway/control/outlets.hpp"
#include "mapping/control/throttle.hpp"

namespace gateway {

class Throttles {
public:
    Throttles(mapping::Image& image, ControlOutlets outlets) : image_(image), outlets_(std::move(outlets)) {}

    /// Makes one for an inverter that has none.
    mapping::Throttle& of(const std::string& serial);
    [[nodiscard]] mapping::Throttle* find(const std::string& serial);
    /// Nothing for an inverter whose limit is not in a throttle's hands.
    [[nodiscard]] std::optional<mapping::Decimal> in_force(const std::string& serial);
    /// For one that `of` may be called for later.
    void remember(const std::string& serial, const mapping::LimitRecord& record) { stored_[serial] = record; }
    void advance(const std::string& serial);
    /// The export regulator steers none of them any more.
    void release();
    void forget(const std::string& serial);
    /// Saves where each inverter has been left.
    void flush();

private:
    struct Entry {
        mapping::Throttle throttle;
        mapping::LimitRecord on_disk{};
    };

    void send(const std::string& serial, const mapping::Throttle::Turn& turn);

    mapping::Image& image_;
    ControlOutlets outlets_;
    std::map<std::string, Entry> entries_;
    std::map<std::string, mapping::LimitRecord> stored_;
};

} // namespace gateway
