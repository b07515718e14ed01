#include "gateway/bus/feed.hpp"
#include "gateway/control/control.hpp"
#include "protocols/registry.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/virtual_line.hpp"

namespace gateway {
namespace {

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

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
/// A whole one would take minutes here. The budget is spent within the first hour.
constexpr Duration a_day = 2h;
#else
constexpr Duration a_day = 24h;
#endif

int polls_left_alone() {
    ControlledPlant plant;
    plant.run(a_day, [] {});
    return plant.polls;
}

} // namespace

TEST_CASE_METHOD(ControlledPlant, "one request repeated every second for a day is one write") {
    run(a_day, [this] { control.request(serial, {Decimal{50}, 120s, true}, "test"); });
    CHECK(writes == 1);
    CHECK(limit() == Decimal{50});
    CHECK(polls > polls_left_alone() * 99 / 100);
    CHECK(saves <= a_day / 30s + 5);

    run(125s, [] {});
    CHECK(writes == 2);
    CHECK(limit() == Decimal{100});
}

TEST_CASE_METHOD(ControlledPlant, "a controller that changes its mind every second stays within the budget") {
    int second = 0;
    run(a_day - 1s, [&] { control.request(serial, {Decimal{10 + ++second % 77}, 120s, true}, "test"); });
    CHECK(writes == 50);
    CHECK(polls > polls_left_alone() * 99 / 100);
    CHECK(limit() < Decimal{100});

    run(125s, [] {});
    CHECK(limit() == Decimal{100});
}

} // namespace gateway
