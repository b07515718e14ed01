// Fuzzes what an RTU slave hears, and the played meter's answers to it.
#include "gateway/modbus/rtu_framer.hpp"
#include "protocols/stand_in/meter.hpp"
#include "tests/fuzz/fuzz.hpp"

namespace fuzz {
namespace {

void check_answer(ByteView pdu) {
    using protocols::stand_in::Model;
    const protocols::stand_in::Figures figures{mapping::Decimal{-800},
                                               [](mapping::Point) { return std::optional<mapping::Decimal>{}; }};
    for (const Model model : {Model::solax, Model::sdm230, Model::sdm630}) {
        const auto reply = answer({model}, pdu, figures).pdu;
        require(reply.size() == ((reply.at(0) & 0x80) != 0 ? 2U : 2U + reply.at(1)), "a reply is as long as it says");
    }
}

void check_stream(ByteView bytes) {
    gateway::RtuFramer framer;
    std::size_t framed = 0;
    const auto take = [&](const std::vector<gateway::RtuFrame>& frames) {
        for (const gateway::RtuFrame& frame : frames) {
            require(gateway::rtu_frame(frame.unit(), frame.pdu()) == frame.bytes, "a frame has its checksum");
            check_answer(frame.pdu());
            framed += frame.bytes.size();
        }
    };
    const std::size_t piece = 1U + bytes.front() % 16U;
    for (ByteView rest = bytes; !rest.empty(); rest = rest.subspan(std::min(piece, rest.size()))) {
        take(framer.hear(rest.first(std::min(piece, rest.size()))));
    }
    take(framer.flush());
    require(framed + framer.noise() == bytes.size() && !framer.waiting(), "every byte is in a frame, or noise");
}

} // namespace
} // namespace fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    if (size > 1) {
        fuzz::check_stream({data, size});
        // Mutated bytes seldom keep their checksum.
        fuzz::check_answer({data + 1, std::min<std::size_t>(size - 1, 5)});
    }
    return 0;
}
