// A year of a whole site: a scanned ComLynx bus, a SolaX, a Growatt and a grid meter, on bad lines and with false
// totals. The configuration is reloaded every day, and once a week it holds an export limit through the noon.
#include "gateway/config/profile.hpp"
#include "protocols/registry.hpp"
#include "tests/support/catch.hpp"
#include "tests/year/judge.hpp"
#include "tests/year/mixed_site.hpp"

#include <malloc.h>
#include <utility>

namespace tests {
namespace {

using namespace mapping;
using namespace std::chrono_literals;

constexpr double export_limit = 3500;

/// The judge knows the sun, and so all about these two. The Growatt's output depends on the gateway too.
const std::vector<Installed> unsteered{{"unilynx", "222000H0705", 3200, 31'420, 500},
                                       {"x1-mini", "XMU152AA000001", 1500, 2398.3, 4}};

/// Each `edition` changes a name, and every second one a bus's keys too.
std::string site_yaml(int edition, bool limited) {
    return fmt::format(R"(
buses:
  - {{name: danfoss, port: /dev/ttyUSB0, interval: 15min}}
  - {{name: solax, port: /dev/ttyUSB1, interval: {}min}}
  - {{name: growatt, port: /dev/ttyUSB2, interval: 15min, baud: 9600, devices: [{{address: 1, profile: growatt-v2, serial: barn}}]}}
  - {{name: meter, port: /dev/ttyUSB3, interval: 15min, baud: 9600, devices: [{{address: 1, profile: sdm630, role: grid, serial: mains}}]}}
inverters:
  barn: {{control: power, rated_power: 5 kW, name: Barn {}}}
{})",
                       14 + edition / 2 % 2, edition,
                       limited ? fmt::format("grid: {{export_limit: {} W}}", export_limit) : "");
}

class MixedYear {
public:
    MixedYear() {
        const auto wire = [&](const std::string& name, const protocols::Protocol& protocol, auto device) {
            MixedSite::Wires& wires = site_.wires.try_emplace(name, protocol).first->second;
            growatt_ = name == "growatt" ? device.get() : growatt_;
            wires.bus.add(std::move(device));
            wires.line.connect([this, &wires](protocols::ByteView bytes, Instant now) {
                count_writes(wires.bus.protocol(), bytes);
                const bool heard = wires.line.baud() == wires.bus.protocol().timing.format.baud;
                return heard ? noise.carry(wires.bus, bytes, now) : VirtualLine::Bursts{};
            });
        };
        const protocols::Protocol& comlynx = *protocols::find_protocol("comlynx");
        const protocols::Protocol& solax = *protocols::find_protocol("solax");
        const protocols::Protocol& modbus = protocols::modbus_protocol();
        const auto profiled = [&](const std::string& name) {
            return modbus.simulate_profile(
                gateway::read_profile({.kind = gateway::Node::Kind::scalar, .scalar = name}, {}), 0, sky,
                [this] { return measure(); });
        };
        wire("danfoss", comlynx, comlynx.simulate("unilynx", 0, sky));
        wire("solax", solax, solax.simulate("x1-mini", 0, sky));
        wire("growatt", modbus, profiled("growatt-v2"));
        wire("meter", modbus, profiled("sdm630"));
        start();
    }

    void run_until(Instant end) {
        gateway_->run_until(end, [this] { watch(); });
    }

    void reload(bool limited) {
        // The way back to the inverter's own limit is a write too, at the next tick or two.
        writes_end_ = limited ? never : std::min(writes_end_, now() + 5min);
        limited_since_ = limited ? now() : never;
        gateway_->reload(site_yaml(++reloads, limited));
    }

    void crash() {
        gateway_.reset();
        for (auto& [name, wires] : site_.wires) {
            wires.line.run_for(90s);
        }
        // The first life has searched at full speed.
        site_.wires.at("danfoss").line.slow = site_.wires.at("solax").line.slow = true;
        ++restarts;
        start();
    }

    /// After sunset: what the inverters have counted, less the plant's total.
    double left_out() const {
        double sum = -shown("", "energy_total");
        for (const auto& [serial, member] : gateway_->image().members()) {
            sum += member.total().value_or(Decimal{}).to_double();
        }
        return sum;
    }

    [[nodiscard]] double shown(const std::string& serial, Point point) const {
        return gateway_->image().device(serial)->number(point).value().to_double();
    }
    [[nodiscard]] Instant now() const { return site_.now().steady; }
    [[nodiscard]] const Judge& judge() const { return judge_; }
    [[nodiscard]] const MixedGateway& gateway() const { return *gateway_; }

    Noise noise;
    int reloads = 0;
    int restarts = 0;
    int writes = 0;
    double growatt_kwh = 0;
    double excess_wh = 0;    ///< exported over the limit, once the loop has had time to settle
    double unlimited_wh = 0; ///< what that would have been without it
    double given_up_wh = 0;  ///< beyond what the limit asked for

private:
    void start() {
        judge_.note_start(now());
        gateway_.emplace(
            site_, site_yaml(reloads, false),
            Image::Events{[this](const Device& device, Changes) { see(device); },
                          [this](const std::string& text, bool warning) { judge_.hear(text, warning, now()); }});
    }

    double production() {
        double watts = growatt_->watts(now()).value_or(0);
        for (protocols::Generator& roof : roofs_) {
            watts += roof.at(now()).watts;
        }
        return watts;
    }

    double measure() {
        // The kettle may go on while the request is on the wire.
        for (const Instant time : {now(), now() + 10ms}) {
            measured_.at(++measurements_ % measured_.size()) = protocols::house_watts(sky.hours(time)) - production();
        }
        return production();
    }

    void count_writes(const protocols::Protocol& protocol, protocols::ByteView bytes) {
        for (const protocols::Frame& frame : frames_in(*protocol.codec, bytes)) {
            const bool write =
                protocol.name == "solax" ? frame.control > 0x11 : protocol.name == "modbus" && frame.function > 4;
            writes += write ? 1 : 0;
            if (write && (protocol.name != "modbus" || now() > writes_end_)) {
                judge_.complain("an unasked write: " + protocols::to_hex(bytes), now());
            }
        }
    }

    void see(const Device& device) {
        const std::string& serial = device.serial();
        if (!device.is_plant() && serial != "barn" && serial != "mains") {
            judge_.see(device, now());
            return;
        }
        for (const Point point : {Point{"energy_total"}, Point{"energy_imported"}, Point{"energy_exported"}}) {
            auto& highest = highest_[{serial, point}];
            if (device.is_plant() && site_.glitches.excuses_any()) {
                highest.reset();
            } else if (std::exchange(highest, device.number(point)) > device.number(point)) {
                judge_.complain(fmt::format("\"{}\": {} has fallen", serial, point.name()), now());
            }
        }
        if (const auto watts = device.number(device.is_plant() ? Point{"grid_power"} : Point{"ac_power"});
            watts && serial != "barn" &&
            std::ranges::none_of(measured_, [&](double truth) { return std::abs(truth - watts->to_double()) < 1; })) {
            judge_.complain(fmt::format("\"{}\": the grid's power was never {} W", serial, watts->str()), now());
        }
    }

    void watch() {
        const double hours = to_seconds(now() - std::exchange(watched_, now())) / 3600;
        const double watts = growatt_->watts(now()).value_or(0);
        growatt_kwh += (watts + std::exchange(growatt_watts_, watts)) / 2000 * hours;
        const double available = growatt_peak_ * sky.sun(now());
        if (now() > writes_end_) {
            growatt_peak_ = growatt_peak_ == 0 && sky.sun(now()) > 0.5 ? watts / sky.sun(now()) : growatt_peak_;
            if (watts < available - 20) {
                judge_.complain("the Growatt has been left with a limit", now());
            }
        }
        if (limited_since_ != never && now() - limited_since_ > 2min) {
            const double excess = production() - protocols::house_watts(sky.hours(now())) - export_limit;
            excess_wh += std::max(excess, 0.0) * hours;
            unlimited_wh += std::max(excess + available - watts, 0.0) * hours;
            given_up_wh += std::clamp(-excess, 0.0, std::max(available - watts, 0.0)) * hours;
        }
    }

    MixedSite site_{
        {},
        Glitches{{{unsteered[0].serial, unsteered[0].first_error}, {unsteered[1].serial, unsteered[1].first_error}},
                 day(year_days - 2)}};
    Judge judge_{sky, unsteered, site_.glitches};
    std::vector<protocols::Generator> roofs_{{sky, unsteered[0].rated_watts, 0}, {sky, unsteered[1].rated_watts, 0}};
    protocols::SimulatedInverter* growatt_ = nullptr;
    std::array<double, 64> measured_{};
    std::size_t measurements_ = 0;
    std::map<std::pair<std::string, Point>, std::optional<Decimal>> highest_;
    Instant writes_end_ = long_ago;
    Instant limited_since_ = never;
    Instant watched_;
    double growatt_watts_ = 0;
    double growatt_peak_ = 0;
    std::optional<MixedGateway> gateway_;
};

} // namespace

TEST_CASE("a year of a mixed site") {
    gateway::log::set_level(gateway::log::Level::error);
    MixedYear year;
    year.run_until(day(1) - 2h);
    const double left_out = year.left_out();
    const double growatt_began = year.shown("barn", "energy_total") - year.growatt_kwh;
    // Restarts come in the first part of the year. The rest is one life, in which a leak would show.
    constexpr int restless_days = year_days / 2;
    std::size_t heap_before = 0;
    for (int number = 1; number < year_days; ++number) {
        year.run_until(day(number) + 1min * year.noise.below(720));
        if (number <= restless_days && number % 2 == 0) {
            year.crash();
        } else {
            year.reload(false);
        }
        if (number % 7 == 1) {
            year.run_until(day(number) + 13h + 1min * year.noise.below(60));
            year.reload(true);
            year.run_until(year.now() + 10min);
            year.reload(false);
        }
        year.run_until(day(number + 1) - 2h);
        heap_before = number == restless_days + 14 ? mallinfo2().uordblks : heap_before;
    }
    const std::size_t heap_after = mallinfo2().uordblks;
    const auto pings = year.gateway().traffic("danfoss").requests - year.gateway().traffic("danfoss").replies;
    fmt::print(
        "{} days, {} restarts, {} reloads, {} of {} frames damaged, {} values judged, {} unanswered on ComLynx in the "
        "last life, {} limits written; over the limit {:.0f} Wh of {:.0f}, given up {:.0f} Wh; heap {} -> {} bytes\n",
        year_days, year.restarts, year.reloads, year.noise.damaged, year.noise.frames, year.judge().judged(), pings,
        year.writes, year.excess_wh, year.unlimited_wh, year.given_up_wh, heap_before, heap_after);
    INFO(year.judge().complaints());
    CHECK(year.judge().complaints().empty());
    CHECK(year.judge().judged() > 1000UL * year_days);
    CHECK(std::abs(year.left_out() - left_out) < 1e-3);
    CHECK(std::abs(year.shown("barn", "energy_total") - growatt_began - year.growatt_kwh) <
          0.2 + 1e-3 * year.growatt_kwh);
    CHECK(year.excess_wh < 0.05 * year.unlimited_wh);
    CHECK(year.given_up_wh < 0.15 * year.unlimited_wh);
    CHECK(pings > 1000UL * (year_days - restless_days));
    if constexpr (!sanitized) {
        CHECK(heap_after <= heap_before + 16'384);
    }
}

} // namespace tests
