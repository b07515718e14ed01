// A master in virtual time on a site with faults: a slow link, a serial server, a data logger.
#pragma once

#include "protocols/simulation/simulated_site.hpp"
#include "protocols/wire/telnet.hpp"
#include "tests/protocols/rig.hpp"

namespace tests {

/// Under this sky every value but the counters stands still, so any other reading is a wrong one.
inline constexpr Sky still_sky{.speed = 0, .clouds = false};

class Site : public Line {
public:
    struct Sent {
        Instant time;
        Bytes bytes;
    };
    struct Value {
        Instant time;
        std::string serial;
        mapping::Reading reading;
    };

    /// A `server` cannot be told the baud rate, and has the right one.
    Site(SimulatedBus bus, SiteFaults faults, bool server);

    /// Opens the port and starts a new master, which knows what the one before has learnt of the link.
    void start();
    void run_for(Duration duration);
    /// Looks ten times a second. False if `done` has not come true within `limit`.
    bool run_until(const std::function<bool()>& done, Duration limit);
    bool run_until_reporting(std::size_t inverters, Duration limit, Point point = "ac_power");
    Master& master() { return *master_; }
    [[nodiscard]] int sent_since(Instant time) const;
    [[nodiscard]] int sent_with(std::string_view start) const;

    [[nodiscard]] Instant now() const override { return now_; }
    [[nodiscard]] bool remote() const override { return server_; }
    void send(ByteView bytes) override;
    void set_format(const LineFormat& format) override { baud_ = format.baud; }

    class Log : public Recorder {
    public:
        using Recorder::Recorder;
        void read(const std::string& serial, const Readings& readings) override;
        void entered(BusState state) override { states.push_back(state); }

        std::vector<Value> values;
        std::vector<BusState> states;
    };

    Log seen{*this};
    Traffic traffic;
    MasterSettings settings;
    std::vector<Sent> sent;

private:
    void wake_at(Instant deadline) override { alarm_ = deadline; }
    [[nodiscard]] bool tuned() const { return server_ || baud_ == site_.bus().protocol().timing.format.baud; }
    void receive(Bytes bytes);

    Instant now_{};
    Instant alarm_ = mapping::never;
    SimulatedSite site_;
    bool server_;
    int baud_ = 0;
    Telnet telnet_;
    std::unique_ptr<Master> master_;
};

SimulatedBus bus_of(std::string_view protocol, const std::vector<std::string>& models,
                    const SimulatedBus::Manner& manner = {}, const Sky& sky = still_sky);
SimulatedBus danfoss_at(const std::vector<std::string>& addresses, std::string_view model = "triplelynx");
bool blames_wiring(std::string_view message);

} // namespace tests
