#include "protocols/drivers/aurora/aurora.hpp"

#include "protocols/drivers/aurora/reader.hpp"
#include "protocols/drivers/aurora/simulator.hpp"
#include "protocols/drivers/aurora/status.hpp"
#include "protocols/drivers/aurora/variables.hpp"

#include <fmt/format.h>

namespace protocols::aurora {
namespace {

using namespace std::chrono_literals;

constexpr std::uint8_t last_alarms = 86;

std::string subject_of(const Frame& request) {
    static const std::map<int, std::string_view> names{
        {state, "state"},
        {part_number, "part number"},
        {53, "clear a self-exclusion"},
        {version, "version"},
        {serial_number, "serial number"},
        {manufactured, "date of manufacture"},
        {clock, "clock"},
        {71, "set the clock"},
        {firmware, "firmware"},
        {85, "set the baud rate"},
        {last_alarms, "last four alarms, which this erases"},
    };
    if (const Variable* variable = variable_of(request)) {
        return std::string{variable->point.name()};
    }
    const auto found = names.find(request.function);
    return found != names.end() ? std::string{found->second}
                                : fmt::format("command {}/{}", request.function, request.data.at(0));
}

std::string_view refusal_text(std::uint8_t transmission) {
    constexpr std::array<std::string_view, 8> texts{
        "unknown command",     "no such variable",      "value out of range", "EEPROM unreachable",
        "not in service mode", "processor unreachable", "not carried out",    "not available now"};
    return transmission >= unknown_command && transmission <= ask_again ? texts.at(transmission - unknown_command)
                                                                        : "unknown reason";
}

Explanation describe(const Frame& frame, const Frame* request) {
    const Bytes& data = frame.data;
    if (data.size() != 6) {
        return {"not six bytes"};
    }
    if (codec().is_request(frame)) {
        return {subject_of(frame), {{"command", std::to_string(frame.function)}}};
    }
    Explanation explanation{request != nullptr ? subject_of(*request) : "only its request tells what this is"};
    auto& fields = explanation.fields;
    if (is_text_reply(data)) {
        fields = {{"text", text_field(data)}};
    } else if (data[0] != good) {
        fields = {{"refused", std::string{refusal_text(data[0])}}};
    } else if (request != nullptr && request->function == state) {
        fields = {{"inverter state", std::to_string(data[2])},
                  {"input states", fmt::format("{}, {}", data[3], data[4])}};
    } else if (request != nullptr && request->function == last_alarms) {
        for (const std::uint8_t alarm : ByteView{data}.last(4)) {
            fields.emplace_back(fmt::format("alarm {}", fields.size() + 1), alarm_text(alarm));
        }
    } else {
        fields = {{"global state", std::to_string(data[1])}, {"data", to_hex(ByteView{data}.last(4))}};
    }
    return explanation;
}

} // namespace

const addressed::Dialect& dialect() {
    static const addressed::Dialect aurora{
        .name = "aurora",
        .codec = &codec(),
        .timing = {.format = {19'200}, .byte_gap = 200ms, .quiet = 20ms},
        .reply_time = 500ms,
        .search_time = 150ms,
        .lowest = 1,
        .highest = 64,
        .likely_addresses = {2},
        .hail = query(serial_number),
        .probe = query(state),
        .make_reader = make_reader,
        .describe = describe,
        .points = all_points(),
    };
    return aurora;
}

Protocol protocol() {
    Protocol aurora = addressed::protocol_for(dialect());
    aurora.silent_causes = {"an Aurora's port may be switched to Modbus, or to another speed"};
    add_simulator(aurora);
    aurora.error_reply = [](Frame reply, unsigned variant) {
        reply.data = {static_cast<std::uint8_t>(ask_again - variant % 3), 6, 0, 0, 0, 0};
        return reply;
    };
    return aurora;
}

} // namespace protocols::aurora
