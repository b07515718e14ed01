#include "gateway/cli/decoding.hpp"

#include "gateway/bus/explanation.hpp"
#include "mapping/documents/table.hpp"
#include "protocols/paste/modbus.hpp"
#include "protocols/registry.hpp"

#include <fmt/format.h>

namespace gateway::cli {
namespace {

using protocols::Explanation;
using protocols::Protocol;
using protocols::paste::Find;

constexpr std::size_t most_unwritten = std::size_t{64} << 10;

std::string_view protocol_name(const Find& find) {
    return find.protocol != nullptr ? find.protocol->name : protocols::paste::modbus_name;
}

std::string as_json(const Find& find, const Explanation& explanation) {
    mapping::JsonWriter json;
    json.object()
        .add("line", find.line)
        .add("protocol", protocol_name(find))
        .add("hex", protocols::to_hex(find.piece.bytes))
        .add("valid", find.piece.frame.has_value());
    add_explanation(json, explanation);
    return json.finish();
}

std::string as_text(const Find& find, const Explanation& explanation) {
    mapping::Table table;
    for (const auto& [name, value] : explanation.fields) {
        table.push_back({"", name, value});
    }
    for (const auto& [point, value] : explanation.readings) {
        table.push_back({"", std::string{point.name()}, with_unit(point, value)});
    }
    return fmt::format("line {}: {}: {}\n  {}\n{}\n", find.line, protocol_name(find), explanation.summary,
                       protocols::to_hex(find.piece.bytes), mapping::as_columns(table));
}

} // namespace

Decoder::Decoder(const Protocol* protocol, bool json, Output output, protocols::DeviceList devices)
    : json_(json), output_(std::move(output)), settings_{.devices = std::move(devices)},
      paste_(protocol != nullptr ? std::span{protocol, 1} : std::span{protocols::all_protocols()},
             [this](const Find& find) { add(find); }) {}

void Decoder::feed(std::string_view input) {
    paste_.feed(input);
    flush();
}

void Decoder::finish() {
    paste_.finish();
    text_ += json_ && bytes_ > 0 ? "]\n" : "";
    flush();
}

void Decoder::add(const Find& find) {
    const Explanation explanation = explain(find);
    text_ += json_ ? (bytes_ == 0 ? "[" : ",") + as_json(find, explanation) : as_text(find, explanation);
    bytes_ += find.piece.bytes.size();
    frames_ += find.piece.frame ? 1U : 0U;
    if (text_.size() >= most_unwritten) {
        flush();
    }
}

Explanation Decoder::explain(const Find& find) {
    if (!find.piece.frame) {
        for (const auto& [protocol, interpreter] : interpreters_) {
            interpreter->interrupt();
        }
        return {fmt::format("rejected: {}", name_of(find.piece.frame.error()))};
    }
    const Protocol* protocol = find.protocol != nullptr ? find.protocol : &protocols::modbus_protocol();
    auto& interpreter = interpreters_[protocol];
    if (!interpreter) {
        interpreter = protocol->make_interpreter(nobody_, settings_);
    }
    return interpreter->see(*find.piece.frame);
}

void Decoder::flush() {
    if (!text_.empty()) {
        output_(text_);
        text_.clear();
    }
}

} // namespace gateway::cli
