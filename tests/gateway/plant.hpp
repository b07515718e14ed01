// A master, its feed, the image and control, joined up as the gateway does.
#pragma once

#include "gateway/bus/feed.hpp"
#include "gateway/control/control.hpp"
#include "protocols/registry.hpp"
#include "tests/support/virtual_line.hpp"

namespace gateway {

using namespace std::chrono_literals;
using mapping::Decimal;

/// A simulated SolaX under a sun that stands still, in virtual time.
struct ControlledPlant {
    ControlledPlant() {
        log::set_level(log::Level::error);
        feed.port_changed("");
        line.connect([this](protocols::ByteView bytes, Instant now) {
            writes += bytes[6] == 0x12 ? 1 : 0;
            polls += bytes[6] == 0x11 && bytes[7] == 0x02 ? 1 : 0;
            return bus.hear(bytes, now);
        });
        run(30s, [] {});
    }

    void run(Duration duration, const std::function<void()>& each_second) {
        for (const Instant end = line.now() + duration; line.now() < end; line.run_for(1s)) {
            feed.review(master, traffic);
            image.tick(clock());
            control.tick();
            each_second();
        }
    }
    [[nodiscard]] std::optional<Decimal> limit() const { return image.device(serial)->number("power_limit"); }

    const std::string serial = "XMU152AA000001";
    const protocols::Protocol& solax = *protocols::find_protocol("solax");
    Config config = [this] {
        Config made;
        made.buses.push_back({.name = "roof", .master = {.protocol = &solax}});
        made.inverters[serial].control = true;
        return made;
    }();
    protocols::SimulatedBus bus = protocols::SimulatedBus::of(solax, solax.models, 1, {.speed = 0});
    tests::VirtualLine line;
    Clock clock = [this] {
        return Now{line.now(),
                   mapping::WallTime{std::chrono::floor<std::chrono::milliseconds>(line.now().time_since_epoch())}};
    };
    int writes = 0;
    int polls = 0;
    int saves = 0;
    mapping::Image image{config.image_settings(), {[](const auto&, auto) {}, [](const auto&, bool) {}}, clock()};
    Feed feed{config.buses[0], image, clock};
    protocols::Traffic traffic;
    protocols::Master master{line, config.buses[0].master, feed, traffic};
    Control control{config,
                    image,
                    {clock,
                     [this](const auto&, const auto& command, const auto& done) { master.submit(command, done); },
                     [this](const auto&, const auto&, const auto& done) {
                         ++saves;
                         done();
                     },
                     [](const auto&, const auto&) {}}};
};

} // namespace gateway
