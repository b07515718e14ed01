#include "tests/protocols/rig.hpp"

#include "mapping/core/text.hpp"

#include <algorithm>
#include <numeric>

namespace tests {
namespace {

Bytes with_sum(Bytes bytes, int sign) {
    const int sum = sign * std::accumulate(bytes.begin(), bytes.end(), 0);
    bytes.push_back(static_cast<std::uint8_t>(sum >> 8));
    bytes.push_back(static_cast<std::uint8_t>(sum));
    return bytes;
}

std::vector<Explanation> explain_all(const Protocol& protocol, const std::vector<Bytes>& frames, bool bytewise) {
    Observer nobody;
    const auto interpreter = protocol.make_interpreter(nobody, {});
    Deframer deframer{*protocol.codec};
    std::vector<Explanation> explanations;
    for (const ByteView frame : frames) {
        const std::size_t step = bytewise ? 1 : frame.size();
        for (std::size_t done = 0; done < frame.size(); done += step) {
            for (const Piece& piece : deframer.feed(frame.subspan(done, step))) {
                REQUIRE(piece.frame.has_value());
                explanations.push_back(interpreter->see(*piece.frame));
            }
        }
    }
    REQUIRE(explanations.size() == frames.size());
    return explanations;
}

Values values_in(const std::vector<Explanation>& explanations) {
    Values values;
    for (const Explanation& explanation : explanations) {
        for (const auto& [point, value] : explanation.readings) {
            values[point] = value;
        }
    }
    return values;
}

class Faulty : public SimulatedInverter {
public:
    Faulty(std::unique_ptr<SimulatedInverter> inverter, const Faults& faults)
        : inverter_(std::move(inverter)), faults_(&faults) {}

    std::optional<Reply> hear(const Frame& request, Instant now) override {
        if (faults_->deaf) {
            return std::nullopt;
        }
        if (const auto bytes = faults_->intercept ? faults_->intercept(request) : std::nullopt) {
            return bytes->empty() ? std::nullopt : std::optional{Reply{15ms, *bytes}};
        }
        const auto reply = inverter_ ? inverter_->hear(request, now) : std::nullopt;
        return faults_->mute ? std::nullopt : reply;
    }

private:
    std::unique_ptr<SimulatedInverter> inverter_;
    const Faults* faults_;
};

} // namespace

Bytes hex(std::string_view text) {
    std::string digits{text};
    std::erase(digits, ' ');
    Bytes bytes;
    for (std::size_t i = 0; i < digits.size(); i += 2) {
        bytes.push_back(static_cast<std::uint8_t>(std::stoi(digits.substr(i, 2), nullptr, 16)));
    }
    return bytes;
}

std::string ascii(std::string_view text) { return to_hex(Bytes{text.begin(), text.end()}); }

Bytes comlynx_frame(std::string_view content) {
    Bytes plain = hex(fmt::format("FF 03 {}", content));
    unsigned check = 0xFFFF;
    for (const unsigned byte : plain) {
        unsigned index = (check ^ byte) & 0xFF;
        index ^= (index << 4) & 0xFF;
        check = (check >> 8) ^ (index << 8) ^ (index << 3) ^ (index >> 4);
    }
    plain.push_back(static_cast<std::uint8_t>(~check));
    plain.push_back(static_cast<std::uint8_t>(~check >> 8));
    Bytes wire{0x7E};
    for (const std::uint8_t byte : plain) {
        append(wire, byte == 0x7E || byte == 0x7D ? Bytes{0x7D, static_cast<std::uint8_t>(byte - 0x20)} : Bytes{byte});
    }
    wire.push_back(0x7E);
    return wire;
}

Bytes solax_frame(std::string_view content) { return with_sum(hex(fmt::format("AA 55 {}", content)), 1); }

Bytes jfy_frame(std::string_view content) {
    Bytes bytes = with_sum(hex(fmt::format("A5 A5 {}", content)), -1);
    append(bytes, hex("0A 0D"));
    return bytes;
}

const Protocol& protocol_named(std::string_view name) {
    const Protocol* protocol = find_protocol(name);
    if (protocol == nullptr) {
        throw std::invalid_argument(std::string{name});
    }
    return *protocol;
}

std::uint64_t rejected(const Traffic& traffic, Rejection why) {
    return traffic.rejected.at(static_cast<std::size_t>(why));
}

Instant at(Duration since_start) { return Instant{} + since_start; }

void check_values(const Values& values, std::string_view expected) {
    for (const auto item : mapping::split(expected, ';')) {
        const auto name = mapping::trim(item.substr(0, item.find('=')));
        const auto point = Point::find(name);
        std::string shown = point ? "absent" : "no such point";
        if (point && values.contains(*point)) {
            shown = Catch::StringMaker<Value>::convert(values.at(*point));
        }
        CHECK(fmt::format("{}={}", name, shown) == std::string{mapping::trim(item)});
    }
}

Values decode(std::string_view protocol, const std::vector<Bytes>& frames) {
    Values values = values_in(explain_all(protocol_named(protocol), frames, false));
    const bool same = values == values_in(explain_all(protocol_named(protocol), frames, true));
    CHECK(same);
    return values;
}

Explanation explain(std::string_view protocol, const std::vector<Bytes>& frames) {
    return explain_all(protocol_named(protocol), frames, true).back();
}

std::string field_of(const Explanation& explanation, std::string_view name) {
    const auto found = std::ranges::find(explanation.fields, name, [](const auto& field) { return field.first; });
    return found == explanation.fields.end() ? "absent" : found->second;
}

void Recorder::read(const std::string& serial, const Readings& readings) {
    Inverter& inverter = inverters.at(serial); // its identity must have come first
    for (const auto& [point, value] : readings) {
        inverter.values[point] = value;
        Pace& pace = inverter.paces[point];
        if (pace.count++ > 0) {
            pace.longest_gap = std::max(pace.longest_gap, line_->now() - pace.last);
        }
        pace.last = line_->now();
    }
}

int Recorder::said(std::string_view words) const {
    return static_cast<int>(std::ranges::count_if(notices, [&](const auto& text) { return text.contains(words); }));
}

std::size_t Recorder::reporting(Point point) const {
    std::size_t count = 0;
    for (const auto& entry : inverters) {
        count += entry.second.paces.count(point);
    }
    return count;
}

void Recorder::reset_paces() {
    for (auto& entry : inverters) {
        entry.second.paces.clear();
    }
}

Recorder::Inverter& Recorder::one() {
    REQUIRE(inverters.size() == 1);
    return inverters.begin()->second;
}

Rig::Rig(SimulatedBus simulated)
    : bus(std::move(simulated)), line([this](ByteView bytes, Instant now) { return transmit(bytes, now); }),
      settings{.protocol = &bus.protocol()} {}

Rig::Rig(std::string_view protocol, const std::vector<std::string>& models, const Sky& sky)
    : Rig(SimulatedBus{protocol_named(protocol)}) {
    sky_ = sky;
    for (const std::string& model : models) {
        add(model);
    }
}

Faults& Rig::add(std::unique_ptr<SimulatedInverter> inverter) {
    bus.add(std::make_unique<Faulty>(std::move(inverter), faults.emplace_back()));
    return faults.back();
}

Faults& Rig::add(std::string_view model) {
    return add(bus.protocol().simulate(model, static_cast<int>(faults.size()), sky_));
}

VirtualLine::Bursts Rig::transmit(ByteView bytes, Instant now) {
    const auto frames = frames_in(*bus.protocol().codec, bytes);
    requests.push_back({now, frames.empty() ? Frame{} : frames.front(), {bytes.begin(), bytes.end()}});
    auto bursts = line.baud() == bus.protocol().timing.format.baud ? bus.hear(bytes, now) : VirtualLine::Bursts{};
    if (tamper) {
        tamper(requests.back(), bursts);
    }
    return bursts;
}

void Rig::start(Duration duration) {
    master_.reset();
    traffic.link = {};
    traffic.rival = {};
    requests.clear();
    seen.inverters.clear();
    master_ = std::make_unique<Master>(line, settings, seen, traffic);
    run_for(duration);
}

void Rig::remember() {
    for (const auto& entry : seen.inverters) {
        settings.driver.known.push_back(entry.second.identity);
    }
}

bool Rig::run_until_reporting(std::size_t inverters, Duration limit) {
    for (const Instant end = line.now() + limit; line.now() < end && seen.reporting() < inverters;) {
        run_for(std::min<Duration>(limit / 100, end - line.now()));
    }
    return seen.reporting() == inverters;
}

Command Rig::command(std::string_view name, std::string_view argument) {
    const auto& specs = bus.protocol().commands;
    const auto spec = std::ranges::find(specs, name, &CommandSpec::name);
    REQUIRE(spec != specs.end());
    const auto made = make_command(*spec, argument);
    INFO((made ? "" : made.error()));
    REQUIRE(made.has_value());
    Command command = *made;
    command.serial = seen.inverters.empty() ? "" : seen.inverters.begin()->first;
    return command;
}

CommandResult Rig::carry_out(Command command) {
    std::vector<CommandResult> results;
    master_->submit(std::move(command), [&](const CommandResult& result) { results.push_back(result); });
    REQUIRE(line.run_until([&] { return !results.empty(); }, 20s));
    return results.front();
}

int Rig::sent(const std::function<bool(const Frame&)>& test) const {
    return static_cast<int>(std::ranges::count_if(requests, test, &Request::frame));
}

int Rig::sent(std::uint8_t control, std::uint8_t function) const {
    return sent([&](const Frame& frame) { return frame.control == control && frame.function == function; });
}

} // namespace tests
