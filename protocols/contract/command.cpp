#include "protocols/contract/command.hpp"

#include "mapping/core/text.hpp"
#include "protocols/wire/capture.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace protocols {
namespace {

using mapping::Decimal;
using Parsed = std::expected<Command, std::string>;

std::string what_it_takes(const CommandSpec& spec) {
    return fmt::format("{} takes {}{}{}", spec.name, spec.range(), spec.argument.unit.empty() ? "" : " ",
                       spec.argument.unit);
}

std::unexpected<std::string> wrong(const CommandSpec& spec, std::string_view text) {
    return std::unexpected(fmt::format("{}, not {}", what_it_takes(spec), mapping::quote(text)));
}

/// Whether the one mark in a number such as "1,000" may be there to set off the thousands.
bool may_be_thousands(std::string_view number, const Argument& argument) {
    number.remove_prefix(number.find_first_not_of("+-"));
    const std::size_t mark = number.find_first_of(".,");
    if (mark < 1 || mark > 3 || number.size() != mark + 4 || number.front() == '0') {
        return false;
    }
    // Programs print 50 % as "50.000". People give three decimals after a comma only where the setting has them.
    return argument.highest >= Decimal{1000} || (number[mark] == ',' && argument.decimals < 3);
}

Parsed number_command(const CommandSpec& spec, std::string_view text) {
    const Argument& argument = spec.argument;
    const auto digits =
        text.ends_with(argument.unit) ? mapping::trim(text.substr(0, text.size() - argument.unit.size())) : text;
    const auto number = Decimal::parse(digits);
    if (number && may_be_thousands(digits, argument)) {
        return std::unexpected(fmt::format("{} is ambiguous: it can mean {} or {}; write the one that you mean ({})",
                                           mapping::quote(digits), number->str(), (*number * Decimal{1000}).str(),
                                           what_it_takes(spec)));
    }
    if (!number || *number < argument.lowest || *number > argument.highest) {
        return wrong(spec, text);
    }
    const Decimal step{1, argument.decimals};
    if (number->rounded(argument.decimals) != *number) {
        return std::unexpected(
            fmt::format("{} goes in steps of {}, so {} cannot be sent", spec.name, step.str(), number->str()));
    }
    Command command{&spec, *number};
    append_big_endian(command.data, number->in_steps_of(step), argument.size);
    return command;
}

Parsed choice_command(const CommandSpec& spec, std::string_view text) {
    const auto choices = spec.argument.choices;
    const auto named = std::ranges::find(choices, mapping::lower(text), mapping::lower);
    const auto position = mapping::parse_integer(text).value_or(named - choices.begin());
    if (position < 0 || position >= std::ssize(choices)) {
        return wrong(spec, text);
    }
    Command command{&spec, std::string{choices[static_cast<std::size_t>(position)]}};
    append_big_endian(command.data, position, spec.argument.size);
    return command;
}

Parsed parsed_command(const CommandSpec& spec, std::string_view argument) {
    const auto text = mapping::trim(argument);
    Command command{&spec};
    switch (spec.argument.type) {
    case Argument::Type::number:
        return number_command(spec, text);
    case Argument::Type::choice:
        return choice_command(spec, text);
    case Argument::Type::text:
        if (text.empty() || text.size() > spec.argument.size || mapping::printable(text) != text) {
            return wrong(spec, text);
        }
        command.value = std::string{text};
        append_text(command.data, text, spec.argument.size);
        break;
    case Argument::Type::bytes:
        command.data = hex_in(text);
        if (command.data.size() != spec.argument.size) {
            return wrong(spec, text);
        }
        command.value = to_hex(command.data);
        break;
    case Argument::Type::none:
        if (!text.empty()) {
            return wrong(spec, text);
        }
        break;
    }
    return command;
}

} // namespace

std::optional<mapping::Point> CommandSpec::readback() const {
    const auto point = mapping::Point::find(name);
    return access != Access::query ? point : std::nullopt;
}

std::string CommandSpec::range() const {
    switch (argument.type) {
    case Argument::Type::number:
        return argument.lowest.str() + " to " + argument.highest.str();
    case Argument::Type::choice:
        return fmt::format("{}", fmt::join(argument.choices, ", "));
    case Argument::Type::text:
        return fmt::format("1 to {} ASCII characters", argument.size);
    case Argument::Type::bytes:
        return fmt::format("{} bytes in hex", argument.size);
    case Argument::Type::none:
        break;
    }
    return "no value";
}

Parsed make_command(const CommandSpec& spec, std::string_view argument) {
    Parsed command = parsed_command(spec, argument);
    if (command) {
        command->argument = argument;
    }
    return command;
}

} // namespace protocols
