// What the protocol tests share: frames written as hex, expected values written as text, and a bus in virtual time.
#pragma once

#include "protocols/master/master.hpp"
#include "protocols/registry.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/virtual_line.hpp"

#include <fmt/format.h>

namespace tests {

using namespace std::chrono_literals;
using namespace protocols;
using mapping::Result;

Bytes hex(std::string_view text);
std::string ascii(std::string_view text);

/// Whole frames from what lies between the fixed start and the checksum. They share no code with the codecs.
Bytes comlynx_frame(std::string_view content);
Bytes solax_frame(std::string_view content);
Bytes jfy_frame(std::string_view content);

const Protocol& protocol_named(std::string_view name);
std::uint64_t rejected(const Traffic& traffic, Rejection why);
Instant at(Duration since_start);
inline Sky clear_sky(Duration time_of_day = 11h) { return {.time_of_day = time_of_day, .clouds = false}; }

/// The latest value of each point.
using Values = std::map<Point, Value>;
/// `expected` reads "ac_power=555; mode=normal". An unknown value is "null", and one never reported is "absent".
void check_values(const Values& values, std::string_view expected);
/// What a listener makes of these bytes, which must be sound frames, fed whole and then byte by byte.
Values decode(std::string_view protocol, const std::vector<Bytes>& frames);
/// The last frame as `pvgate decode` explains it.
Explanation explain(std::string_view protocol, const std::vector<Bytes>& frames);
std::string field_of(const Explanation& explanation, std::string_view name);

class Recorder : public MasterObserver {
public:
    struct Pace {
        int count = 0;
        Instant last{};
        Duration longest_gap{};
    };
    struct Inverter {
        Identity identity;
        Values values;
        std::map<Point, Pace> paces;
    };

    explicit Recorder(const Line& line) : line_(&line) {}

    void found(const Identity& identity) override { inverters[identity.serial].identity = identity; }
    void read(const std::string& serial, const Readings& readings) override;
    void notice(const std::string& message) override { notices.push_back(message); }

    /// How many notices contain `words`.
    [[nodiscard]] int said(std::string_view words) const;
    /// How many inverters have reported `point`.
    [[nodiscard]] std::size_t reporting(Point point = "ac_power") const;
    /// Starts the counts and gaps afresh.
    void reset_paces();
    /// The only inverter.
    Inverter& one();

    std::map<std::string, Inverter> inverters;
    std::vector<std::string> notices;

private:
    const Line* line_;
};

/// Faults that a test can put between one inverter and the bus.
struct Faults {
    bool deaf = false; ///< as if unplugged
    bool mute = false; ///< hears and obeys, but its replies are lost
    /// Returns the reply to give in place of the inverter's own, if any; no bytes for silence.
    std::function<std::optional<Bytes>(const Frame&)> intercept{};
};

/// A master on a simulated bus.
class Rig {
public:
    struct Request {
        Instant time;
        Frame frame;
        Bytes bytes;
    };

    /// The master is told the protocol; clear `settings.protocol` to have it found out.
    explicit Rig(std::string_view protocol, const std::vector<std::string>& models = {}, const Sky& sky = clear_sky());
    explicit Rig(SimulatedBus simulated);

    Faults& add(std::unique_ptr<SimulatedInverter> inverter);
    Faults& add(std::string_view model);
    /// An inverter that is nothing but its `intercept`.
    Faults& add_script() { return add(std::unique_ptr<SimulatedInverter>{}); }
    /// Starts a new master, as after a restart of the gateway, and lets it run.
    void start(Duration duration = {});
    /// Hands the next master what this one has found.
    void remember();
    void run_for(Duration duration) { line.run_for(duration); }
    bool run_until_reporting(std::size_t inverters, Duration limit);
    Master& master() { return *master_; }

    Command command(std::string_view name, std::string_view argument = "");
    CommandResult carry_out(Command command);

    [[nodiscard]] int sent(const std::function<bool(const Frame&)>& test) const;
    [[nodiscard]] int sent(std::uint8_t control, std::uint8_t function) const;

    SimulatedBus bus;
    VirtualLine line;
    Recorder seen{line};
    Traffic traffic;
    MasterSettings settings;
    std::vector<Request> requests;
    std::deque<Faults> faults;
    /// May change what the master is about to hear for a request.
    std::function<void(const Request&, VirtualLine::Bursts&)> tamper;

private:
    VirtualLine::Bursts transmit(ByteView bytes, Instant now);

    Sky sky_;
    std::unique_ptr<Master> master_;
};

} // namespace tests
