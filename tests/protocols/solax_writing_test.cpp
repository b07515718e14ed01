// The care taken in sending a SolaX command: read first, write once, read back.
#include "tests/protocols/running_solax.hpp"

namespace tests {
namespace {

TEST_CASE("a power limit is read back, and the simulated inverter obeys it") {
    Running rig;
    CHECK(number_in(rig.seen.one().values.at("ac_power")) > Decimal{2000});
    const CommandResult result = rig.carry_out(rig.command("power_limit", "25"));
    CHECK(result.outcome.result == Result::applied);
    CHECK(result.before == Value{Decimal{100}});
    CHECK(to_hex(result.frame) == "AA 55 01 00 00 0A 12 12 02 00 19 01 49");
    check_values(rig.seen.one().values, "power_limit=25");
    rig.run_for(6s);
    check_values(rig.seen.one().values, "ac_power=900");
}

TEST_CASE("an unchanged value and a dry run write nothing") {
    Running rig;
    CHECK(rig.set("power_limit", "100") == Result::unchanged);
    CHECK(rig.set("grid_code", "VDE4105") == Result::unchanged);
    Command command = rig.command("clear_history");
    command.dry_run = true;
    CHECK(to_hex(rig.carry_out(command).frame) == "AA 55 01 00 00 0A 13 00 00 01 1D");
    CHECK(rig.writes() == 0);
}

TEST_CASE("a NACK is reported, and not answered with another try") {
    Running rig;
    rig.answer_writes(solax_frame("00 0A 01 00 12 92 01 15"));
    CHECK(rig.set("power_limit", "50") == Result::nack);
    CHECK(rig.writes() == 1);
}

TEST_CASE("an ACK is not believed where the value reads back otherwise, or not at all") {
    Running rig{"x1-mini"};
    CHECK(rig.set("checking_time", "90") == Result::unconfirmed);
    rig.answer_writes(solax_frame("00 0A 01 00 12 92 01 06"));
    const auto outcome = rig.carry_out(rig.command("power_limit", "50")).outcome;
    CHECK(outcome.result == Result::unconfirmed);
    CHECK(outcome.detail.contains("100 %"));
}

TEST_CASE("nothing is sent again after a lost ACK; the read-back decides where there is one") {
    Running rig;
    rig.lose_acknowledgements();
    CHECK(rig.set("power_limit", "50") == Result::applied);
    CHECK(rig.set("clear_history") == Result::no_answer);
    rig.answer_writes({});
    CHECK(rig.set("power_limit", "60") == Result::no_answer);
    rig.run_for(1min);
    CHECK(rig.writes() == 3);
}

TEST_CASE("nothing is written while the present value cannot be read") {
    Running rig;
    rig.faults[0].intercept = [](const Frame& request) {
        return request.function == 0x04 ? std::optional{Bytes{}} : std::nullopt;
    };
    CHECK(rig.set("power_factor", "0.95") == Result::refused);
    CHECK(rig.writes() == 0);
}

TEST_CASE("a command for a sleeping inverter is refused, not saved up") {
    Running rig;
    rig.faults[0].deaf = true;
    rig.run_for(15s);
    CHECK(rig.set("power_limit", "50") == Result::refused);
    CHECK(rig.set("clear_history") == Result::refused);
    rig.faults[0].deaf = false;
    rig.seen.reset_paces();
    CHECK(rig.run_until_reporting(1, 30s));
    CHECK(rig.writes() == 0);
}

TEST_CASE("a command goes ahead of polling, but a flood of them cannot starve it") {
    Running rig;
    rig.settings.driver.interval = 0s;
    rig.start(12s);
    rig.requests.clear();
    rig.seen.reset_paces();
    int applied = 0;
    for (int percent = 0; percent < 100; ++percent) {
        rig.master().submit(rig.command("power_limit", std::to_string(percent)),
                            [&](const CommandResult& result) { applied += result.outcome.succeeded() ? 1 : 0; });
    }
    rig.run_for(1600ms);
    CHECK(rig.writes() == 1);
    rig.run_for(1min);
    CHECK(applied >= 14);
    CHECK(rig.seen.one().paces.at("ac_power").count >= 50);
    CHECK(rig.seen.one().paces.at("ac_power").longest_gap < 3s);
}

TEST_CASE("a listen-only bus refuses every command at once") {
    Rig rig{"solax", {"x1-boost"}};
    rig.settings.channel.listen_only = true;
    rig.settings.protocol = GENERATE(false, true) ? rig.settings.protocol : nullptr;
    rig.start();
    for (const auto* name : {"clear_history", "reregister"}) {
        CHECK(rig.carry_out(rig.command(name)).outcome == mapping::Outcome{Result::refused, "the bus is listen-only"});
    }
    CHECK(rig.line.now() == at(0s));
    rig.run_for(1h);
    CHECK(rig.requests.empty());
}

TEST_CASE("commands that are abandoned are answered once each, even the one under way") {
    Running rig;
    std::vector<Result> results;
    for (const auto* percent : {"10", "20"}) {
        rig.master().submit(rig.command("power_limit", percent),
                            [&](const CommandResult& result) { results.push_back(result.outcome.result); });
    }
    rig.run_for(600ms);
    rig.master().abandon_commands();
    rig.run_for(10s);
    CHECK(results == std::vector{Result::no_answer, Result::no_answer});
}

} // namespace
} // namespace tests
