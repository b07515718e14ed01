#include "protocols/drivers/solarmax/solarmax.hpp"

#include "mapping/core/text.hpp"
#include "protocols/drivers/solarmax/reader.hpp"
#include "protocols/drivers/solarmax/simulator.hpp"

namespace protocols::solarmax {
namespace {

using namespace std::chrono_literals;

Explanation describe(const Frame& frame, const Frame* /*request*/) {
    const std::string_view text = chars_of(frame.data);
    std::string summary = "the rest of a long reply";
    if (text == read_port) {
        summary = "none of the keys is known";
    } else if (text.starts_with(read_port)) {
        summary = codec().is_request(frame) ? "read keys" : "values";
    } else if (text.starts_with("3E8:")) {
        summary = text.ends_with("IPR") ? "the request had a wrong length or checksum" : "the request had a wrong port";
    } else if (text.contains(':')) {
        summary = text.starts_with("C8:") ? "a command or a setting" : "a port that is not known";
    }
    return {summary + (frame.control == continued ? ", to be continued" : ""), {{"text", mapping::printable(text)}}};
}

} // namespace

const addressed::Dialect& dialect() {
    static const addressed::Dialect solarmax{
        .name = "solarmax",
        .codec = &codec(),
        .timing = {.format = {19'200}, .byte_gap = 200ms, .quiet = 10ms},
        .reply_time = 3s,
        .search_time = 350ms,
        .master = host,
        .lowest = 1,
        .highest = 249,
        .likely_addresses = {1, broadcast, 5, 55, 123},
        .hail = query("TYP"),
        // The inverter closes a connection that has been idle for about 100 s.
        .keep_alive = 1min,
        .make_reader = make_reader,
        .describe = describe,
        .points = all_points(),
    };
    return solarmax;
}

Protocol protocol() {
    Protocol solarmax = addressed::protocol_for(dialect());
    solarmax.port_sleeps = true;
    add_simulator(solarmax);
    solarmax.error_reply = [](Frame reply, unsigned /*variant*/) {
        reply.data = bytes_of("3E8:IPR");
        return reply;
    };
    return solarmax;
}

} // namespace protocols::solarmax
