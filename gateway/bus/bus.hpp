// One bus: a port, and a master on it for as long as it is up.
#pragma once

#include "gateway/bus/observer.hpp"
#include "gateway/bus/port.hpp"
#include "gateway/bus/view.hpp"

namespace gateway {

class Bus {
public:
    Bus(Loop& loop, BusConfig config, BusObserver& observer);

    [[nodiscard]] const BusConfig& config() const { return config_; }
    /// Null while the port is down.
    [[nodiscard]] const protocols::Master* master() const { return master_.get(); }
    [[nodiscard]] const protocols::Traffic& traffic() const { return traffic_; }
    /// Only while the port is up.
    [[nodiscard]] BusView view() const;
    /// Why the port is down; empty while it is up.
    [[nodiscard]] const std::string& failure() const { return failure_; }

    /// `done` is always called, perhaps at once.
    void submit(protocols::Command command, const protocols::Master::Done& done);
    /// Answers the commands that are open, and sends no more. For a bus that is about to go.
    void stop();
    /// To be called about once a second.
    void tick(Instant now);

private:
    void port_changed(const std::string& failure);

    BusConfig config_;
    BusObserver& observer_;
    protocols::Traffic traffic_;
    std::string failure_ = "not open yet";
    /// The traffic when something was last heard.
    struct {
        Instant time;
        std::uint64_t bytes = 0;
        std::uint64_t timeouts = 0;
        Instant missed = mapping::never; ///< when something should first have been heard since
    } heard_;
    Instant connected_;
    Port port_;
    std::unique_ptr<protocols::Master> master_;
};

} // namespace gateway
