#include "protocols/families/registering/written_values.hpp"

#include <fmt/format.h>

namespace protocols::registering {
namespace {

std::string value_text(const Argument& argument, ByteView data) {
    if (argument.type == Argument::Type::text) {
        return text_field(data);
    }
    if (argument.type == Argument::Type::bytes) {
        return to_hex(data);
    }
    std::int64_t raw = big_endian(data);
    if (argument.type == Argument::Type::choice) {
        return raw < std::ssize(argument.choices) ? std::string{argument.choices[static_cast<std::size_t>(raw)]}
                                                  : fmt::format("{} (undocumented)", raw);
    }
    if (argument.lowest < Decimal{} && data.front() >= 0x80) {
        raw -= std::int64_t{1} << (8 * data.size());
    }
    return fmt::format("{}{}{}", Decimal{raw, argument.decimals}.str(), argument.unit.empty() ? "" : " ",
                       argument.unit);
}

} // namespace

void add_written_values(std::span<const CommandSpec> commands, const Frame& request, Explanation& explanation) {
    std::vector<const CommandSpec*> carried;
    std::size_t size = 0;
    for (const CommandSpec& spec : commands) {
        if (spec.control == request.control && spec.function == request.function && spec.argument.size > 0) {
            carried.push_back(&spec);
            size += spec.argument.size;
        }
    }
    if (!carried.empty() && size != request.data.size()) {
        explanation.fields.emplace_back(
            "value", fmt::format("unknown: {} bytes, where {} are expected", request.data.size(), size));
        return;
    }
    ByteView rest = request.data;
    for (const CommandSpec* spec : carried) {
        explanation.fields.emplace_back(spec->name, value_text(spec->argument, rest.first(spec->argument.size)));
        rest = rest.subspan(spec->argument.size);
    }
}

} // namespace protocols::registering
