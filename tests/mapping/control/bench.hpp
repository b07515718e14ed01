// A governor between clients and an inverter that notes every write.
#pragma once

#include "mapping/control/limit_governor.hpp"
#include "mapping/registers/sunspec.hpp"
#include "tests/support/catch.hpp"

namespace tests {

using namespace mapping;
using namespace std::chrono_literals;

using Writes = std::vector<std::int64_t>;

struct Bench {
    explicit Bench(WearLimits wear = {}) : limits(wear), governor(wear) { wake(); }

    void wake() {
        inverter.set_link(Link::online, now);
        read_back();
    }
    void read_back() { inverter.set("power_limit", Decimal{in_force}, now.steady); }
    /// At the inverter, between two of the gateway's readings.
    void installer_sets(int percent) {
        in_force = percent;
        wait(5s);
    }

    /// The name of the first result, or "queued" if there is none yet.
    std::string ask(const LimitRequest& request, bool controller = true) {
        const std::size_t before = reports.size();
        governor.request(request, {"test", controller}, inverter, now.steady);
        serve();
        return std::string{reports.size() > before ? name_of(reports[before].outcome.result) : "queued"};
    }
    std::string set(int percent, std::chrono::seconds timeout = {}) { return ask({Decimal{percent}, timeout, true}); }
    std::string mqtt(int percent) { return ask({Decimal{percent}, {}, true}, false); }
    std::string modbus(int address, const std::vector<std::uint16_t>& words) {
        inverter.set_limit(governor.shown(inverter));
        return ask(limit_after_write(inverter, address, words).value());
    }
    std::string victron(int percent) { return modbus(40155, {static_cast<std::uint16_t>(percent), 0, 120, 0, 1}); }
    std::string evcc(int percent) {
        modbus(40155, {static_cast<std::uint16_t>(percent)});
        return modbus(40159, {1});
    }
    [[nodiscard]] std::string shown() const {
        const auto request = governor.shown(inverter);
        return request.percent.str() + (request.enabled ? " on" : " off");
    }

    /// Takes the readings that the governor wants, up to its next write.
    std::optional<LimitGovernor::Write> next_write() {
        auto turn = governor.next_turn(inverter, now.steady);
        for (; turn.look; turn = governor.next_turn(inverter, now.steady)) {
            ++looks;
            if (readable) {
                read_back();
            }
            governor.looked(readable ? std::optional{Decimal{in_force}} : std::nullopt, "no reply", now.steady);
        }
        return turn.write;
    }
    void serve() {
        if (const auto write = busy ? std::nullopt : next_write()) {
            writes.push_back(write->percent.to_integer());
            in_force = reply == Result::nack ? in_force : writes.back();
            if (reply == Result::applied) {
                read_back();
            }
            governor.finish({reply}, now.steady);
        }
        std::ranges::move(governor.take_reports(), std::back_inserter(reports));
    }
    void wait(Duration duration, std::chrono::seconds step = 1s) {
        for (; duration > Duration{}; duration -= step) {
            now = {now.steady + step, now.wall + step};
            serve();
        }
    }
    void restart(std::chrono::seconds by_the_wall_clock) {
        const LimitRecord record = governor.record(now);
        now = {Instant{} + 20s, now.wall + by_the_wall_clock};
        governor = LimitGovernor{limits};
        governor.restore(record, now);
        read_back();
    }

    WearLimits limits;
    LimitGovernor governor;
    Now now{Instant{} + 1000h, WallTime{} + 500'000h};
    Device inverter{"A"};
    std::int64_t in_force = 100;
    Result reply = Result::applied;
    bool readable = true;
    bool busy = false; ///< the test takes the writes itself
    Writes writes;
    int looks = 0;
    std::vector<Report> reports;
};

} // namespace tests
