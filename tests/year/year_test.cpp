// A year of each protocol's simulated inverters, through the real driver into the image, on a bad line and with false
// totals.
#include "protocols/master/master.hpp"
#include "protocols/registry.hpp"
#include "tests/mapping/disk.hpp"
#include "tests/support/catch.hpp"
#include "tests/year/bad_line.hpp"
#include "tests/year/judge.hpp"

#include <fmt/format.h>
#include <malloc.h>
#include <utility>

using namespace mapping;
using namespace std::chrono_literals;

namespace {

using tests::day, tests::year_days, tests::now_on, tests::sanitized, tests::sky;

constexpr Duration interval = 15min;
constexpr Duration tick_period = 1min;

/// One life of the gateway, from start to crash.
class Gateway : public protocols::MasterObserver {
public:
    Gateway(tests::VirtualLine& line, tests::Disk& disk, tests::Judge& judge, tests::Glitches& glitches, bool scan)
        : line_(line), disk_(disk), glitches_(glitches),
          image_({.buses = {{.name = "bus", .offline_after = 3 * interval}}},
                 {[&](const Device& device, Changes) { judge.see(device, line.now()); },
                  [&](const std::string& message, bool warning) { judge.hear(message, warning, line.now()); }},
                 now_on(line)) {
        const Checkpoint stored = disk.read();
        judge.note_start(line.now());
        glitches.note_start();
        image_.restore(stored, now_on(line));
        image_.set_port("bus", true, now_on(line));
        protocols::MasterSettings settings{.driver = {.interval = interval}};
        for (const auto& record : stored.devices) {
            settings.driver.known.push_back(record.identity);
            if (const auto* protocol = protocols::find_protocol(record.identity.protocol);
                protocol->fixed_addresses && !scan) {
                settings.driver.addresses.push_back(protocol->parse_address(record.identity.address).value_or(0));
            }
        }
        master_ = std::make_unique<protocols::Master>(line, settings, *this, traffic_);
    }

    /// A checkpoint reaches the disk at one tick and is confirmed at the next, so a crash can come in between.
    void tick() {
        const Now now = now_on(line_);
        image_.set_searching("bus", !master_->progress().swept);
        image_.tick(now);
        image_.confirm(std::exchange(written_, {}), now);
        if (image_.unsaved() != Image::Unsaved::nothing) {
            written_ = image_.take_checkpoint(now);
            disk_.write(written_);
        }
    }

    void found(const Identity& identity) override { image_.introduce("bus", identity, now_on(line_)); }
    void read(const std::string& serial, const Readings& readings) override {
        image_.update("bus", serial, glitches_.pass(serial, readings, line_.now()), now_on(line_));
    }

    [[nodiscard]] const Image& image() const { return image_; }

private:
    tests::VirtualLine& line_;
    tests::Disk& disk_;
    tests::Glitches& glitches_;
    Image image_;
    Checkpoint written_;
    protocols::Traffic traffic_;
    std::unique_ptr<protocols::Master> master_;
};

std::map<std::string, double> first_errors(const std::vector<tests::Installed>& inverters) {
    std::map<std::string, double> errors;
    for (const auto& inverter : inverters) {
        errors[inverter.serial] = inverter.first_error;
    }
    return errors;
}

class Site {
public:
    Site(const std::string& protocol, const std::vector<tests::Installed>& inverters)
        : glitches(first_errors(inverters), day(year_days - 2)), judge(sky, inverters, glitches),
          bus_(*protocols::find_protocol(protocol)) {
        for (int index = 0; const auto& inverter : inverters) {
            bus_.add(bus_.protocol().simulate(inverter.model, index++, sky));
        }
        line_.connect([this](protocols::ByteView bytes, Instant now) {
            return line_.baud() == bus_.protocol().timing.format.baud ? noise.carry(bus_, bytes, now)
                                                                      : tests::VirtualLine::Bursts{};
        });
        gateway_ = std::make_unique<Gateway>(line_, disk_, judge, glitches, true);
    }

    void run_until(Instant end) {
        while (line_.now() < end) {
            line_.run_for(tick_period);
            gateway_->tick();
        }
    }

    /// At some time before `latest`, mostly for seconds and sometimes for hours.
    void crash_before(Instant latest) {
        run_until(latest - 1s * noise.below(static_cast<std::size_t>(whole_seconds(latest - line_.now()))));
        line_.run_for(1ms * noise.below(60'000));
        gateway_.reset();
        line_.run_for(1s * noise.below(noise.below(4) == 0 ? 8 * 3600 : 120));
        // One life in a hundred runs at full speed and scans for its addresses.
        line_.slow = ++restarts % 100 != 0;
        gateway_ = std::make_unique<Gateway>(line_, disk_, judge, glitches, !line_.slow);
    }

    [[nodiscard]] Instant now() const { return line_.now(); }
    [[nodiscard]] const Image& image() const { return gateway_->image(); }

    tests::Noise noise;
    tests::Glitches glitches;
    tests::Judge judge;
    int restarts = 0;

private:
    protocols::SimulatedBus bus_;
    tests::SlowLine line_;
    tests::Disk disk_;
    std::unique_ptr<Gateway> gateway_;
};

void live_a_year(const std::string& protocol, const std::vector<tests::Installed>& inverters) {
    Site site{protocol, inverters};
    // Restarts come in the first part of the year. The rest is one life, in which a leak would show.
    // That life has listed addresses; the mixed site's has the ComLynx scan.
    constexpr int restless_days = year_days * 2 / 3;
    site.run_until(day(1) - 2h);
    site.judge.settle(site.image(), site.now());
    for (int number = 2; number <= restless_days; ++number) {
        site.crash_before(day(number));
    }
    site.run_until(day(restless_days + 2) - 2h);
    const std::size_t heap_before = mallinfo2().uordblks;
    site.run_until(day(year_days) - 2h);
    const std::size_t heap_after = mallinfo2().uordblks;

    site.judge.settle(site.image(), site.now());
    fmt::print(
        "{}: {} days, {} restarts, {} glitches, {} of {} frames damaged, {} values judged, heap {} -> {} bytes\n",
        protocol, year_days, site.restarts, site.glitches.count(), site.noise.damaged, site.noise.frames,
        site.judge.judged(), heap_before, heap_after);
    INFO(site.judge.complaints());
    CHECK(site.judge.complaints().empty());
    CHECK(site.glitches.count() > year_days / 4);
    CHECK(site.judge.judged() > 1000UL * year_days);
    // A sanitizer has a heap of its own, which mallinfo2 does not see.
    if constexpr (!sanitized) {
        CHECK(heap_after <= heap_before + 16'384);
    }
}

} // namespace

TEST_CASE("a ComLynx year") {
    live_a_year("comlynx",
                {{"triplelynx", "010001N101", 12'500, 120'000, -9000}, {"unilynx", "222100H0705", 3200, 31'430, 500}});
}

TEST_CASE("a SolaX year") {
    live_a_year("solax",
                {{"x1-mini", "XMU152AA000001", 1500, 2398.3, 4}, {"x1-boost", "XB3362AA000002", 3600, 2498.3, -300}});
}

TEST_CASE("a JFY year") {
    live_a_year("jfy", {{"suntwins", "1522000000001", 5000, 5169.2, 12.8},
                        {"suntree", "58100000000002", 10'000, 6669.2, 400'000}});
}

TEST_CASE("an Eversolar year") {
    live_a_year("eversolar", {{"zeverlution", "BS20006000000001", 2000, 5169.2, 7},
                              {"tlc4000", "SX00046000000002", 4000, 6669.2, -900}});
}

TEST_CASE("a Phoenixtec year") {
    live_a_year("phoenixtec",
                {{"cms2000", "0900BO0001", 2000, 5169.2, -40}, {"sunezy600e", "0900BO0002", 4600, 6669.2, 6553.6}});
}

TEST_CASE("a Samil year") {
    live_a_year("samil", {{"river1100", "AS500BX001", 1100, 5169.2, 3}, {"lake", "AS500BX002", 10'000, 6669.2, -2000}});
}

TEST_CASE("an Aurora year") {
    live_a_year("aurora", {{"pvi-3.6", "012301", 3600, 32'400, 40}, {"pvi-2000", "012302", 2000, 18'100, -5000}});
}

TEST_CASE("a KACO year") {
    live_a_year("kaco",
                {{"6400xi", "bus-1", 6400, 5760, 300, 1}, {"blueplanet-8.6", "086L3201999002", 8600, 7840, -700}});
}

TEST_CASE("a SolarMax year") {
    live_a_year("solarmax", {{"4200s", "250001", 4200, 37'800, 65'536, 1}, {"3000c", "bus-2", 2750, 24'850, -900, 1}});
}

TEST_CASE("a Delta year") {
    live_a_year("delta", {{"solivia-3.0-g4", "113287081301999001", 3000, 27'000, 12},
                          {"rpi-m6a", "O1R14C9999002", 6000, 54'100, -2000, 1}});
}
