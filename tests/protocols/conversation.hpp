// Conversations of the registering protocols, written as hex.
#pragma once

#include "tests/protocols/captures_registering.hpp"
#include "tests/protocols/rig.hpp"

#include <algorithm>
#include <numeric>

namespace tests {

inline std::vector<Bytes> talk(const std::vector<std::string_view>& frames) {
    std::vector<Bytes> bytes(frames.size());
    std::ranges::transform(frames, bytes.begin(), hex);
    return bytes;
}

/// `head` is all before the length. The sum is `excess` too high.
inline std::string summed(std::string_view head, std::string_view data, int excess = 0) {
    const Bytes bytes = hex(fmt::format("{} {:02X} {}", head, hex(data).size(), data));
    return to_hex(hex(fmt::format("{} {:04X}", to_hex(bytes), std::accumulate(bytes.begin(), bytes.end(), excess))));
}

/// The frame with other `bytes` at `offset` in its data, and its sum made anew.
inline std::string patched(std::string_view frame, std::size_t offset, std::string_view bytes, int excess = 0) {
    const Bytes whole = hex(frame);
    Bytes data{whole.begin() + 9, whole.end() - 2};
    std::ranges::copy(hex(bytes), std::span{data}.subspan(offset).begin());
    return summed(to_hex(ByteView{whole}.first(8)), to_hex(data), excess);
}

/// Another master's traffic, a frame every 200 ms from now.
inline void overhear(Rig& rig, const std::vector<std::string_view>& frames) {
    for (Instant time = rig.line.now(); const auto frame : frames) {
        rig.line.inject(time += 200ms, hex(frame));
    }
}

/// A unit that answers each request with the frame beside it. It offers itself, with the first pair, until the second.
inline void add_recorded_unit(Rig& rig, const std::vector<std::pair<std::string, std::string>>& script) {
    rig.add_script().intercept = [&rig, script, registered = false](const Frame& request) mutable {
        const std::string heard = to_hex(rig.bus.protocol().codec->encode(request));
        registered = registered || heard == script.at(1).first;
        const auto line = std::ranges::find(script, heard, [](const auto& pair) { return pair.first; });
        return line != script.end() && (line == script.begin()) != registered ? hex(line->second) : Bytes{};
    };
}

inline std::pair<std::string, std::string> turn(std::string_view request, std::string_view reply) {
    return {std::string{request}, std::string{reply}};
}

} // namespace tests
