#include "protocols/drivers/kaco/kaco.hpp"

#include "mapping/core/text.hpp"
#include "protocols/drivers/kaco/reader.hpp"
#include "protocols/drivers/kaco/simulator.hpp"
#include "protocols/drivers/kaco/tally.hpp"

namespace protocols::kaco {
namespace {

using namespace std::chrono_literals;

Explanation describe(const Frame& frame, const Frame* /*request*/) {
    static const std::map<int, std::string> names{
        {measurements, "readings"},
        {'1', "readings of a 000xi's first part"},
        {'2', "readings of a 000xi's second part"},
        {counters, "counters, or readings of a 000xi's third part"},
        {in_parts, "a 000xi, whose three parts are asked one by one"},
        {firmware, "firmware"},
        {type_name, "type"},
        {generic, "readings in the generic format"},
        {serial_number, "serial number"},
        {'b', "a setting"},
    };
    const auto found = names.find(frame.function);
    Explanation explanation{found != names.end() ? found->second : "a command that is not known"};
    const std::string_view text = chars_of(frame.data);
    if (frame.function == counters && !text.empty()) {
        explanation.summary = counters_in(text) ? "counters" : "readings of a 000xi's third part";
    }
    if (!text.empty()) {
        explanation.fields = {{"text", mapping::printable(mapping::trim(text))}};
    }
    return explanation;
}

} // namespace

const addressed::Dialect& dialect() {
    static const addressed::Dialect kaco{
        .name = "kaco",
        .codec = &codec(),
        .timing = {.format = {9600}, .byte_gap = 200ms, .spacing = 1010ms, .quiet = 80ms},
        .reply_time = 800ms,
        .search_time = 800ms,
        .master = master,
        .lowest = 1,
        .highest = 32,
        .likely_addresses = {1},
        .hail = query(measurements),
        .make_reader = make_reader,
        .describe = describe,
        .points = all_points(),
    };
    return kaco;
}

Protocol protocol() {
    Protocol kaco = addressed::protocol_for(dialect());
    kaco.options = {total_step_option()};
    add_simulator(kaco);
    return kaco;
}

} // namespace protocols::kaco
