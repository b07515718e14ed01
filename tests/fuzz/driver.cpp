// Fuzzes one protocol's reply handling, from the line to the image and its documents.
//
// The input is four bytes of set-up and a script. Simulated inverters answer the master, and the script alters their
// replies, which are then framed soundly again.
//
// A whole conversation takes a hundred times as long as its first replies. So a hash of the input gives it a depth:
// each level is half as likely and twice as long, and only the deepest also search the bus and wait for it to recover.
#include "mapping/documents/discovery.hpp"
#include "mapping/documents/payloads.hpp"
#include "mapping/registers/register_map.hpp"
#include "protocols/master/master.hpp"
#include "tests/fuzz/fuzz.hpp"
#include "tests/support/virtual_line.hpp"

#include <algorithm>
#include <bit>
#include <nlohmann/json.hpp>
#include <utility>

namespace fuzz {
namespace {

using namespace std::chrono_literals;
using mapping::Decimal;
using mapping::Instant;
using protocols::Frame;
using Bursts = tests::VirtualLine::Bursts;

constexpr int fewest_scripted_requests = 6;
constexpr int deepest = 7;
constexpr std::size_t most_inverters_checked = 3;

/// A step of the script is one of these bytes, then its operands.
enum class Step : std::uint8_t {
    substitute, ///< function, counted data: for the next reply with that function
    pass,       ///< how many requests are answered truly
    patch,      ///< offset, counted bytes
    resize,     ///< size
    relabel,    ///< source, control, function
    silence,    ///< how many requests get no answer
    repeat,     ///< delay of the copy
    noise,      ///< counted bytes, not framed
    command,    ///< which, counted argument
    count
};

void require_json(const std::string& text) { require(nlohmann::json::accept(text), "a document is JSON", text); }

/// Feeds the image as the gateway does, and checks what passes.
class Sink : public protocols::MasterObserver {
public:
    explicit Sink(const protocols::Line& line)
        : line_(line), image_({.buses = {{"bus"}}},
                              {[this](const mapping::Device& device, mapping::Changes) { watch_total(device); },
                               [this](const std::string& message, bool) { logged(message); }},
                              now()) {
        image_.set_port("bus", true, now());
    }

    void found(const mapping::Identity& identity) override {
        require(!identity.serial.empty() && is_harmless(identity.serial), "a serial number is text", identity.serial);
        require(image_.introduce("bus", identity, now()), "the image takes every inverter of its only bus");
        last_serial = identity.serial;
    }

    void read(const std::string& serial, const mapping::Readings& readings) override {
        for (const auto& [point, value] : readings) {
            const bool words = std::holds_alternative<std::string>(value);
            require(!words || is_harmless(mapping::text_of(value)), "a value is text", mapping::text_of(value));
            require(!words || !point.is_counter(), "a counter is a number", point.name());
            heard_live = heard_live || point.group() == mapping::Group::live;
        }
        require(image_.update("bus", serial, readings, now()), "an identity comes before its readings", serial);
        if (line_.now() >= next_tick_) {
            next_tick_ = line_.now() + 5s;
            image_.tick(now());
            image_.confirm(image_.take_checkpoint(now()), now());
        }
    }

    void count(const std::string& serial, mapping::Point tally) override { image_.count(serial, tally, line_.now()); }
    void notice(const std::string& message) override { require(is_harmless(message), "a notice is text", message); }

    void check_outputs() const {
        mapping::RegisterMap map{image_, {.gateway = {"fuzz", "1", [] { return 0; }}}};
        std::set<int> units;
        for (const auto& [serial, member] : image_.members()) {
            const mapping::Device& device = member.device();
            require(units.insert(device.unit()).second, "no two inverters share a unit id");
            if (units.size() > most_inverters_checked) {
                continue;
            }
            for (const auto group : mapping::published_groups) {
                require_json(mapping::group_payload(device, group, now().wall));
            }
            require_json(mapping::sensor_config({}, device, "ac_power", {"1"}));
            require(mapping::topic_level(serial).find_first_of("/+# ") == std::string::npos, "a serial is one level");
            std::array<std::uint16_t, 2> marker{};
            const auto served = map.read(device.unit(), mapping::sunspec_start, marker);
            require(served && marker == std::array<std::uint16_t, 2>{0x5375, 0x6E53}, "every inverter is SunSpec");
        }
    }

    bool heard_live = false;
    std::string last_serial;

private:
    [[nodiscard]] mapping::Now now() const {
        const auto elapsed = std::chrono::floor<std::chrono::milliseconds>(line_.now().time_since_epoch());
        return {line_.now(), std::chrono::sys_days{2026y / 6 / 21} + elapsed};
    }

    void logged(const std::string& message) {
        notice(message);
        if (message.contains("energy_total")) {
            totals_.clear();
        }
    }

    void watch_total(const mapping::Device& device) {
        const auto total = device.number("energy_total");
        require(total >= std::exchange(totals_[device.serial()], total), "a total never falls unless that is logged",
                device.serial());
    }

    const protocols::Line& line_;
    std::map<std::string, std::optional<Decimal>> totals_;
    Instant next_tick_;
    mapping::Image image_;
};

class Conversation {
public:
    explicit Conversation(ByteView input)
        : depth_(std::countr_zero(std::hash<std::string_view>{}(protocols::chars_of(input)) | 1U << deepest)),
          script_(input), bus_(make_bus()), line_([this](ByteView bytes, Instant now) { return hear(bytes, now); }),
          sink_(line_), master_(line_, make_settings(), sink_, traffic_) {}

    void run() {
        while (line_.run_until([&] { return !scripted() || next_step() == Step::command; }, 15s * (1 << depth_)) &&
               scripted()) {
            submit_command();
        }
        script_ = Input{{}};
        if (depth_ > 2) {
            sink_.check_outputs();
        }
        require(is_harmless(master_.diagnosis().text), "the diagnosis is text", master_.diagnosis().text);
        if (depth_ < deepest) {
            return;
        }
        sink_.heard_live = false;
        // A relabelled reply can be a sound request, and then rightly passes for another master.
        const auto patience = 15min + 6 * protocols::slowest_logger;
        const bool recovered = line_.run_until([&] { return sink_.heard_live && open_commands_ == 0; }, patience);
        require(open_commands_ == 0, "every command is answered, once");
        require(recovered, "readings come again once the replies are true", master_.diagnosis().text);
    }

private:
    protocols::SimulatedBus make_bus() {
        const auto& models = protocol().models;
        // Never two of the first model: two SolaX Minis that register together cannot be told apart.
        const std::array chosen{models[script_.byte() % models.size()], models.back()};
        const std::uint8_t flags = script_.byte();
        auto bus = protocols::SimulatedBus::of(protocol(), chosen, 1 + (flags & 1U), {.speed = 0});
        // The codecs' own targets take frames in pieces.
        bus.set_manner({.piece = 1000});
        bus.set_echo((flags & 2U) != 0);
        return bus;
    }

    protocols::MasterSettings make_settings() {
        protocols::MasterSettings settings{.protocol =
                                               script_.byte() == 0xFF && depth_ == deepest ? nullptr : &protocol()};
        settings.driver.interval = 1s * (script_.byte() % 8);
        if (depth_ < deepest) {
            settings.driver.addresses = bus_.fixed_addresses();
        }
        return settings;
    }

    [[nodiscard]] bool scripted() const {
        return !script_.empty() && requests_ < std::min(fewest_scripted_requests << depth_, 192);
    }
    [[nodiscard]] Step next_step() const { return Step(script_.peek() % static_cast<int>(Step::count)); }

    void submit_command() {
        script_.byte();
        const std::size_t which = script_.byte();
        const Bytes argument = script_.counted();
        const auto& specs = protocol().commands;
        // An inverter that is told to leave the bus rightly gives no more readings.
        if (specs.empty() || specs[which % specs.size()].name == "remove") {
            return;
        }
        auto command = make_command(specs[which % specs.size()], std::string{argument.begin(), argument.end()});
        if (!command) {
            require(is_harmless(command.error()), "a refusal is text", command.error());
            return;
        }
        command->serial = sink_.last_serial;
        ++open_commands_;
        master_.submit(*command, [this](const protocols::CommandResult& result) {
            require(is_harmless(result.outcome.detail), "an outcome is text", result.outcome.detail);
            --open_commands_;
        });
    }

    Bursts hear(ByteView bytes, Instant now) {
        if (line_.baud() != protocol().timing.format.baud) {
            return {};
        }
        const auto sent = frames_in(*protocol().codec, bytes);
        require(sent.size() == 1 ? protocol().codec->is_request(sent[0]) : protocols::protocol_of(bytes) != nullptr,
                "the master sends only sound requests", protocols::to_hex(bytes));
        Bursts bursts = bus_.hear(bytes, now);
        if (sent.empty() || !scripted()) {
            return bursts;
        }
        ++requests_;
        if (held_ > 0) {
            --held_;
            return silent_ ? Bursts{} : bursts;
        }
        Bytes heard;
        for (const auto& burst : bursts) {
            protocols::append(heard, burst.bytes);
        }
        const auto frames = frames_in(*protocol().codec, heard);
        return frames.empty() || frames.back() == sent[0] ? bursts : alter(frames.back(), bursts);
    }

    Bursts alter(Frame reply, Bursts truth) {
        const Step step = next_step();
        Input rest = script_;
        rest.byte();
        if (step == Step::command || (step == Step::substitute && rest.byte() != reply.function)) {
            return truth;
        }
        script_ = rest;
        const Instant time = truth.back().time;
        const auto encode = protocol().codec->encode;
        switch (step) {
        case Step::substitute:
            reply.data = script_.counted();
            break;
        case Step::patch: {
            const std::size_t offset = script_.byte() % (reply.data.size() + 1);
            const Bytes patch = script_.take(std::min<std::size_t>(script_.byte(), reply.data.size() - offset));
            std::ranges::copy(patch, std::span{reply.data}.subspan(offset).begin());
            break;
        }
        case Step::resize:
            reply.data.resize(script_.byte());
            break;
        case Step::relabel:
            reply = {script_.word(), reply.destination, script_.byte(), script_.byte(), reply.data};
            break;
        case Step::repeat:
            truth.push_back({time + 10ms * script_.byte(), encode(reply)});
            return truth;
        case Step::noise:
            truth.push_back({time, script_.counted()});
            return truth;
        default:
            held_ = script_.byte();
            silent_ = step == Step::silence;
            return silent_ ? Bursts{} : truth;
        }
        return {{time, encode(reply)}};
    }

    int depth_;
    Input script_;
    int requests_ = 0;
    int held_ = 0; ///< requests left in a `pass` or `silence`
    bool silent_ = false;
    int open_commands_ = 0;
    protocols::SimulatedBus bus_;
    tests::VirtualLine line_;
    Sink sink_;
    protocols::Traffic traffic_;
    protocols::Master master_;
};

} // namespace
} // namespace fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    fuzz::Conversation{{data, size}}.run();
    return 0;
}
