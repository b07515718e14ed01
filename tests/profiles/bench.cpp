#include "tests/profiles/bench.hpp"

#include "gateway/config/sections.hpp"
#include "gateway/config/yaml.hpp"

#include <bit>

namespace tests {

gateway::ProfilePointer profile_named(const std::string& name) {
    return gateway::read_profile({.kind = gateway::Node::Kind::scalar, .scalar = name}, {});
}

MasterSettings bus_settings(const std::string& keys) {
    const auto tree = gateway::parse_yaml("buses: [{name: bus, port: /dev/ttyUSB0, " + keys + "}]", "pvgate.yaml");
    return gateway::read_config(tree, {}).buses.front().master;
}

Bytes rtu_frame(std::string_view content) {
    Bytes bytes = hex(content);
    unsigned check = 0xFFFF;
    for (const unsigned byte : bytes) {
        const unsigned low = (check ^ byte) & 0xFF;
        check = (check >> 8) ^ (low << 6) ^ (low << 7) ^ (std::popcount(low) % 2 == 1 ? 0xC001 : 0);
    }
    bytes.push_back(static_cast<std::uint8_t>(check));
    bytes.push_back(static_cast<std::uint8_t>(check >> 8));
    return bytes;
}

std::unique_ptr<SimulatedInverter> simulated(const std::string& name, int address, const Sky& sky) {
    return modbus_protocol().simulate_profile(profile_named(name), address - 1, sky, {});
}

Recorded Recorded::of(const std::string& name, std::size_t sample) {
    return {play(profile_named(name)->samples.at(sample)).value()};
}

void Recorded::put(Table table, int start, std::string_view hex_words) {
    const Bytes bytes = hex(hex_words);
    registers.store({table, start, static_cast<int>(bytes.size() / 2)}, bytes);
}

Bytes Recorded::answer(const Frame& request) const {
    const auto read = profile::range_of(request);
    if (request.destination != address || !read) {
        return {};
    }
    const auto refusal = [&](int code) {
        return rtu_frame(fmt::format("{:02X} {:02X} {:02X}", address, 0x80 | request.function, code));
    };
    if (read->count > largest_read) {
        return refusal(3);
    }
    Bytes data;
    for (int at = read->start; at < read->end(); ++at) {
        const auto word = registers.bytes({read->table, at, 1});
        if (!word && unknown != Manner::gives_zeros) {
            return unknown == Manner::refuses ? refusal(2) : Bytes{};
        }
        append(data, word.value_or(Bytes(2)));
    }
    return rtu_frame(fmt::format("{:02X} {:02X} {:02X} {}", address, request.function, data.size(), to_hex(data)));
}

Bench::Bench(const std::string& keys) : Rig(SimulatedBus{modbus_protocol()}) { settings = bus_settings(keys); }

Recorded& Bench::attach(Recorded device) {
    Recorded& kept = recorded_.emplace_back(std::move(device));
    add_script().intercept = [&kept](const Frame& request) { return kept.answer(request); };
    return kept;
}

std::set<std::string> Bench::reads(Instant since) const {
    std::set<std::string> texts;
    for (const Request& request : requests) {
        if (request.time >= since) {
            texts.insert(profile::range_of(request.frame).value().text());
        }
    }
    return texts;
}

} // namespace tests
