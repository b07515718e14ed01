// A site with three makes of inverter and a grid meter, and the gateway's parts that take their time from outside.
#pragma once

#include "gateway/bus/feed.hpp"
#include "gateway/control/control.hpp"
#include "gateway/grid/export_limiter.hpp"
#include "tests/mapping/disk.hpp"
#include "tests/year/bad_line.hpp"
#include "tests/year/glitches.hpp"

#include <list>

namespace tests {

/// What outlives the gateway.
struct MixedSite {
    struct Wires {
        explicit Wires(const protocols::Protocol& protocol) : bus(protocol) {}
        protocols::SimulatedBus bus;
        SlowLine line;
    };

    [[nodiscard]] mapping::Now now() const { return now_on(wires.begin()->second.line); }

    std::map<std::string, Wires> wires; ///< by the bus's name; all are at the same instant
    Glitches glitches;
    Disk disk{};
    std::map<std::string, mapping::LimitRecord> limits{};
};

/// One life of the gateway, from its start to a crash. It joins the parts up as `gateway::Gateway` does.
class MixedGateway {
public:
    MixedGateway(MixedSite& site, const std::string& yaml, mapping::Image::Events events);

    void reload(const std::string& yaml);
    /// Ticks once a minute, or at the gateway's own pace while it holds an export limit.
    void run_until(mapping::Instant end, const std::function<void()>& at_each_step);

    [[nodiscard]] const mapping::Image& image() const { return image_; }
    [[nodiscard]] const protocols::Traffic& traffic(const std::string& bus) const { return buses_.at(bus).traffic; }

private:
    class Bus : public gateway::Feed {
    public:
        Bus(MixedSite& site, const gateway::BusConfig& config, mapping::Image& image);
        void read(const std::string& serial, const mapping::Readings& readings) override;

        protocols::Traffic traffic;
        std::optional<protocols::Master> master;

    private:
        MixedSite& site_;
    };

    void start(const gateway::Config& before);
    void run_lines_until(mapping::Instant end);
    void tick();

    MixedSite& site_;
    gateway::Config config_;
    mapping::Image image_;
    mapping::Checkpoint written_;
    gateway::Control control_;
    std::optional<gateway::ExportLimiter> limiter_;
    std::map<std::string, Bus> buses_;
    mapping::Instant ticked_ = mapping::long_ago;
};

} // namespace tests
