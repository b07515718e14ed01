// Sites drawn at random, for every protocol: what must hold whatever the link, the inverters' manner and the company.
#include "tests/protocols/site.hpp"
#include "tests/support/sanitized.hpp"

#include <cstdlib>
#include <random>
#include <set>

namespace tests {
namespace {

using Truth = std::map<std::string, Values>;

struct Drawn {
    const Protocol* protocol;
    std::vector<std::string> models;
    SimulatedBus::Manner manner;
    SiteFaults faults;
    bool echo;
    bool server;
    bool named;
    Duration interval;

    [[nodiscard]] bool sound() const { return manner.damage == 0; }
    [[nodiscard]] std::string text() const {
        const auto ms = [](Duration time) { return time / 1ms; };
        return fmt::format(
            "{} {}; delay {} ms, {} bytes each {} ms, errors {}, damage {}; latency {} ms, stall {} ms each "
            "{}; telnet {}, banner {}; logger each {} ms from {} ms; echo {}, server {}, named {}, "
            "interval {} ms",
            protocol->name, fmt::join(models, " "), ms(manner.delay.value_or(-1ms)), manner.piece, ms(manner.gap),
            manner.errors, manner.damage, ms(faults.latency), ms(faults.stall), faults.stall_every, faults.telnet,
            !faults.banner.empty(), ms(faults.logger.value_or(0s)), ms(faults.logger_from), echo, server, named,
            ms(interval));
    }
};

Drawn draw(const Protocol& protocol, unsigned seed) {
    std::mt19937 random{seed};
    const auto below = [&](std::size_t end) { return random() % end; };
    const auto one_in = [&](std::size_t chances) { return below(chances) == 0; };
    const auto up_to = [&](Duration most) { return Duration{1ms * below(static_cast<std::size_t>(most / 1ms) + 1)}; };
    Drawn drawn{&protocol, {}, {.seed = seed}, {}, one_in(3), one_in(2), one_in(2), one_in(4) ? 0s : 5s};
    const std::size_t count = one_in(2) ? 1 : 2 + below(2);
    while (drawn.models.size() < count) {
        const std::string& model = protocol.models.at(below(protocol.models.size()));
        // Minis cannot be told apart, and an SLX is known only by the configuration.
        // A 5002xi's total appears only with time.
        if (model != "slx" && model != "5002xi" && (model != "x1-mini" || drawn.models.empty())) {
            drawn.models.push_back(model);
        }
    }
    // The most that the vendors allow. Of those that register only a JFY backs off, so the others need their own
    // delays.
    if (one_in(2) && (count == 1 || protocol.fixed_addresses || protocol.name == "jfy")) {
        const std::map<std::string, Duration> slowest{{"comlynx", 70ms}, {"kaco", 430ms}, {"solarmax", 3s}};
        drawn.manner.delay = up_to(slowest.contains(protocol.name) ? slowest.at(protocol.name) : 500ms);
    }
    if (one_in(3) && count == 1) {
        drawn.manner.piece = 4 + below(28);
        drawn.manner.gap = up_to(200ms);
    }
    drawn.manner.errors = one_in(3) ? 0.03 : 0;
    drawn.manner.damage = one_in(4) ? 0.03 : 0;
    if (drawn.server) {
        drawn.faults = {.latency = up_to(one_in(4) ? 900ms : 300ms),
                        .stall = one_in(2) ? up_to(4s) : 0s,
                        .stall_every = 8 + static_cast<int>(below(60)),
                        .banner = one_in(3) ? "Welcome to port 1\r\n" : "",
                        .telnet = one_in(3)};
    }
    if (one_in(3)) {
        drawn.faults.logger = one_in(2) ? 250ms + up_to(5s) : up_to(2min);
        drawn.faults.logger_from = one_in(3) ? 0s : up_to(2min);
    }
    return drawn;
}

/// The same inverters on a perfect bus. Other tests hold what is read there against the vendors' documents.
Truth truth_of(const Drawn& drawn) {
    Truth truth;
    for (int index = 0; const std::string& model : drawn.models) {
        static std::map<std::string, Recorder::Inverter> read_before;
        const std::string key = fmt::format("{} {} {}", drawn.protocol->name, model, index);
        if (!read_before.contains(key)) {
            Rig rig{drawn.protocol->name};
            rig.add(drawn.protocol->simulate(model, index, still_sky));
            rig.start(90s);
            read_before[key] = rig.seen.one();
        }
        truth[read_before.at(key).identity.serial] = read_before.at(key).values;
        ++index;
    }
    return truth;
}

bool is_true(const Truth& truth, const Site::Value& value) {
    const auto& [point, read] = value.reading;
    if (!truth.contains(value.serial)) {
        return false;
    }
    const Values& values = truth.at(value.serial);
    if (!is_known(read) || read == value_of(mapping::State::unknown)) {
        return true;
    }
    if (!values.contains(point)) {
        return false;
    }
    // Counters run on, for a quarter of an hour in the longest run.
    const bool counts = point.is_counter() || point.name().contains("_today") || point.name().ends_with("_total") ||
                        point.name().starts_with("production_");
    const auto number = number_in(read);
    const auto wanted = number_in(values.at(point));
    const Decimal made = number_in(values.at("ac_power")).value_or(Decimal{}) * Decimal{3, 4};
    const Decimal leeway = point.name().starts_with("irradiation") ? Decimal{300} : Decimal{1} + made;
    return counts && number && wanted ? *number >= *wanted - leeway && *number <= *wanted + leeway
                                      : read == values.at(point);
}

/// The live points that some inverter has yet to give.
std::string missing(const Truth& truth, const Site& site) {
    std::string names;
    std::set<std::pair<std::string, Point>> given;
    for (const auto& value : site.seen.values) {
        if (is_known(value.reading.value)) {
            given.emplace(value.serial, value.reading.point);
        }
    }
    for (const auto& [serial, values] : truth) {
        for (const auto& [point, value] : values) {
            if (point.group() == mapping::Group::live && is_known(value) && !given.contains({serial, point})) {
                names += fmt::format("{}:{} ", serial, point.name());
            }
        }
    }
    return names;
}

void check_site(const Drawn& drawn) {
    SimulatedBus bus = bus_of(drawn.protocol->name, drawn.models, drawn.manner);
    bus.set_echo(drawn.echo);
    Site site{std::move(bus), drawn.faults, drawn.server};
    site.settings = {.protocol = drawn.named ? drawn.protocol : nullptr, .driver = {.interval = drawn.interval}};
    const Truth truth = truth_of(drawn);
    site.start();
    std::string blame;
    std::optional<Instant> yielded;
    const auto watch = [&] {
        yielded = !yielded && site.master().state() == BusState::yielding ? site.now() : yielded;
        // What the gateway would show: the diagnosis of a bus that has yet to give a value.
        if (site.seen.values.empty() && blames_wiring(site.master().diagnosis().text)) {
            blame = fmt::format("{} s: {}", (site.now() - Instant{}) / 1s, site.master().diagnosis().text);
        }
        return false;
    };
    site.run_until(watch, drawn.faults.logger ? 5min : 1min);
    for (int minute = 1; !drawn.faults.logger && minute < 15 && !missing(truth, site).empty(); ++minute) {
        site.run_until(watch, 1min);
    }

    for (const Site::Value& value : site.seen.values) {
        if (!is_true(truth, value)) {
            FAIL_CHECK(value.serial << " " << value.reading.point.name() << " is " << text_of(value.reading.value));
            break;
        }
    }
    if (drawn.faults.logger) {
        CHECK(yielded.has_value());
        CHECK(site.sent_since(yielded.value_or(mapping::never)) == 0);
    } else {
        CHECK_FALSE(yielded.has_value());
        CHECK(missing(truth, site) == ""); // NOLINT(readability-container-size-empty): as below
    }
    if (drawn.sound()) {
        CHECK(blame == ""); // NOLINT(readability-container-size-empty): so that a failure shows the text
    }
    CHECK(site.sent_with("A5 A5 01 00 30 44") + site.sent_with("AA 55 01 00 00 00 10 04") == 0);
    CHECK((site.sent.empty() || site.sent.front().time >= at(1500ms)));
}

TEST_CASE("on any imperfect bus no value is wrong, all arrive, another master is left alone, and no wire is blamed") {
    const char* asked = std::getenv("PVGATE_SITES"); // NOLINT(concurrency-mt-unsafe)
    const unsigned sites = asked != nullptr ? static_cast<unsigned>(std::stoul(asked)) : sanitized ? 4 : 60;
    for (const Protocol& protocol : all_protocols()) {
        for (unsigned seed = 1; seed <= sites; ++seed) {
            const Drawn drawn = draw(protocol, seed);
            INFO("seed " << seed << ": " << drawn.text());
            check_site(drawn);
        }
    }
}

} // namespace
} // namespace tests
