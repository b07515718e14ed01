// Fuzzes one protocol's codec with a raw byte stream.
#include "protocols/simulation/simulated_inverter.hpp"
#include "tests/fuzz/fuzz.hpp"

#include <algorithm>

namespace fuzz {
namespace {

using protocols::Codec;
using protocols::Frame;
using protocols::Piece;
using protocols::Rejection;

/// Each byte that is not filler, with what the codec made of it. Runs of noise may be cut anywhere, so whole pieces
/// cannot be compared.
using Verdicts = std::vector<std::pair<std::uint8_t, std::optional<Rejection>>>;

struct Split {
    Verdicts verdicts;
    std::vector<Frame> frames;

    void add(const std::vector<Piece>& pieces) {
        for (const auto& [frame, bytes] : pieces) {
            require(!bytes.empty(), "a piece has bytes");
            for (const std::uint8_t byte : bytes) {
                verdicts.emplace_back(byte, frame ? std::nullopt : std::optional{frame.error()});
            }
            if (frame) {
                frames.push_back(*frame);
            }
        }
    }
    friend bool operator==(const Split&, const Split&) = default;
};

Split split(const Codec& codec, ByteView stream, std::size_t chunk) {
    Split result;
    protocols::Deframer deframer{codec};
    for (Input input{stream}; !input.empty();) {
        result.add(deframer.feed(input.take(chunk)));
    }
    result.add(deframer.flush());
    require(!deframer.in_frame(), "a pause leaves nothing behind");
    return result;
}

void check_stream(const Codec& codec, ByteView stream) {
    const Split whole = split(codec, stream, stream.size());
    for (const std::size_t chunk : {std::size_t{1}, 2 + stream.size() % 31}) {
        require(split(codec, stream, chunk) == whole, "chunking changes nothing");
    }
    const auto filler =
        std::ranges::count_if(stream, [&](std::uint8_t byte) { return std::ranges::count(codec.filler, byte) != 0; });
    require(whole.verdicts.size() <= stream.size() && std::ssize(whole.verdicts) + filler >= std::ssize(stream),
            "every byte but filler is accounted for, once");
    for (const Frame& frame : whole.frames) {
        require(frames_in(codec, codec.encode(frame)) == std::vector{frame}, "an accepted frame survives a round trip");
    }
}

void check_as_garbage(const Codec& codec, ByteView stream) {
    // Enough copies to outlast the longest false frame that the garbage can begin.
    Bytes after_garbage{stream.begin(), stream.end()};
    static const Frame plain = protocol().simulate(protocol().models.front(), 0, {})->logger_requests().at(0);
    while (after_garbage.size() < stream.size() + 300) {
        protocols::append(after_garbage, codec.encode(plain));
    }
    const auto found = frames_in(codec, after_garbage);
    require(!found.empty() && found.back() == plain, "frames are found again after any garbage");
}

void check_as_payload(const Codec& codec, ByteView stream) {
    Input input{stream};
    const Frame frame{input.byte(), input.byte(), 0, input.byte(), input.take(255)};
    Bytes wire = codec.encode(frame);
    require(frames_in(codec, wire) == std::vector{frame}, "any payload survives a round trip");

    const std::size_t bit = protocols::byte_sum(stream) % (8 * wire.size());
    wire[bit / 8] ^= static_cast<std::uint8_t>(1U << bit % 8);
    require(std::ranges::count(frames_in(codec, wire), frame) == 0, "a frame with a flipped bit is not accepted");
}

} // namespace
} // namespace fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    fuzz::check_stream(*fuzz::protocol().codec, {data, size});
    fuzz::check_as_garbage(*fuzz::protocol().codec, {data, size});
    if (fuzz::carries_anything(*fuzz::protocol().codec)) {
        fuzz::check_as_payload(*fuzz::protocol().codec, {data, size});
    }
    return 0;
}
