#include "protocols/drivers/delta/delta.hpp"

#include "protocols/drivers/delta/layouts.hpp"
#include "protocols/drivers/delta/reader.hpp"
#include "protocols/drivers/delta/simulator.hpp"

#include <fmt/format.h>

namespace protocols::delta {
namespace {

using namespace std::chrono_literals;

Explanation describe(const Frame& frame, const Frame* /*request*/) {
    static const std::map<int, std::string> names{
        {identification, "identification"},
        {0x0001, "serial number"},
        {firmware, "firmware"},
        {0x6000, "serial numbers of a central unit"},
        {everything, "all readings"},
        {0x6082, "set the grid protection"},
        {0x0D88, "limit the power"},
    };
    const auto found = names.find(command_of(frame));
    Explanation explanation{found != names.end()    ? found->second
                            : frame.function < 0x80 ? "a read"
                                                    : "a write",
                            {{"command", fmt::format("{:02X}/{:02X}", frame.control, frame.function)}}};
    const Layout* layout = command_of(frame) == everything ? layout_of(frame.data.size()) : nullptr;
    if (frame.destination == refused) {
        explanation.fields.emplace_back("refused", "unknown command");
    } else if (layout != nullptr) {
        const std::size_t size = layout->family == Family::solivia ? 12 : 16;
        explanation.fields.emplace_back("layout", layout->name);
        explanation.fields.emplace_back("status", to_hex(ByteView{frame.data}.subspan(layout->status_offset, size)));
    } else if (!frame.data.empty()) {
        explanation.fields.emplace_back("data", to_hex(frame.data));
    }
    return explanation;
}

} // namespace

const addressed::Dialect& dialect() {
    static const addressed::Dialect delta{
        .name = "delta",
        .codec = &codec(),
        .timing = {.format = {19'200}, .byte_gap = 200ms, .spacing = 250ms, .quiet = 50ms},
        .reply_time = 1s,
        .search_time = 200ms,
        .master = enquiry,
        .lowest = 1,
        .highest = 254,
        .likely_addresses = {1},
        .hail = query(everything),
        .make_reader = make_reader,
        .describe = describe,
        .points = all_points(),
    };
    return delta;
}

Protocol protocol() {
    Protocol delta = addressed::protocol_for(dialect());
    delta.silent_causes = {"a Delta may be set to another speed"};
    add_simulator(delta);
    return delta;
}

} // namespace protocols::delta
