#include "gateway/cli/visit.hpp"
#include "mapping/core/text.hpp"
#include "mapping/documents/json_writer.hpp"
#include "mapping/documents/table.hpp"
#include "protocols/registry.hpp"

#include <iostream>

namespace gateway::cli {
namespace {

using mapping::Result;
using protocols::Access;
using protocols::Command;
using protocols::CommandResult;
using protocols::CommandSpec;
using protocols::Protocol;

/// The one that --protocol names, or all.
std::vector<const Protocol*> candidates(const Arguments& arguments) {
    const auto named = arguments.sources.flags.find("--protocol");
    if (named != arguments.sources.flags.end() && mapping::lower(named->second) != "auto") {
        return {&protocol_named(named->second)};
    }
    std::vector<const Protocol*> all;
    for (const Protocol& protocol : protocols::all_protocols()) {
        all.push_back(&protocol);
    }
    all.push_back(&protocols::modbus_protocol());
    return all;
}

void list(const Arguments& arguments) {
    mapping::Table table{{"protocol", "name", "range", "unit", "needs", "note"}};
    for (const Protocol* protocol : candidates(arguments)) {
        for (const CommandSpec& spec : protocol->commands) {
            // A long list of choices would push every other row's columns off the screen.
            const bool long_range = !arguments.json && spec.range().size() > 30;
            table.push_back(
                {protocol->name, std::string{spec.name}, long_range ? "a name" : spec.range(),
                 std::string{spec.argument.unit}, spec.access == Access::installer ? "--installer" : "",
                 std::string{spec.note} + (long_range ? (spec.note.empty() ? "" : ": ") + spec.range() : "")});
        }
    }
    print(arguments.json ? mapping::as_json(table) : mapping::as_columns(table));
}

/// Throws unless one of `protocols` has that command, takes that value, and may run it.
Command checked_command(std::span<const Protocol* const> protocols, const Arguments& arguments) {
    const std::string name = mapping::lower(arguments.words.front());
    std::vector<std::string> names;
    for (const Protocol* protocol : protocols) {
        for (const CommandSpec& spec : protocol->commands) {
            names.emplace_back(spec.name);
            if (spec.name != name) {
                continue;
            }
            auto command = make_command(spec, mapping::join(std::span{arguments.words}.subspan(1), " "));
            if (!command) {
                throw UsageError(command.error());
            }
            if (spec.access == Access::installer && !arguments.installer) {
                throw UsageError(name +
                                 " is an installer's job, and may affect grid protection; add --installer to go on");
            }
            return *command;
        }
    }
    const std::string hint = mapping::suggestion(name, names);
    throw UsageError(fmt::format("{} has no setting or action {}{}",
                                 protocols.size() == 1 ? protocols[0]->name : "pvgate", mapping::quote(name),
                                 hint.empty() ? "; see pvgate set --list" : hint));
}

std::string choose_inverter(Visit& visit, const std::string& wanted) {
    visit.search([&](const protocols::Progress& progress) {
        // With no serial number given, only a search to the end shows that there is no second inverter.
        return progress.live_read && (progress.swept || visit.devices().contains(wanted) ||
                                      (progress.searched && visit.protocol().commands.empty()));
    });
    std::vector<std::string> serials;
    for (const auto& [serial, found] : visit.devices()) {
        serials.push_back(serial);
    }
    if (wanted.empty() ? serials.size() > 1 && !visit.protocol().commands.empty() : !visit.devices().contains(wanted)) {
        throw UsageError("choose an inverter with --serial; this bus has " + mapping::join(serials, ", "));
    }
    return wanted.empty() ? serials.front() : wanted;
}

std::string describe(const Command& command, const mapping::Value& before) {
    const CommandSpec& spec = *command.spec;
    const auto shown = [&](const mapping::Value& value) {
        const std::string text = fmt::format("{} {}", mapping::text_of(value), spec.argument.unit);
        return mapping::is_known(value) ? std::string{mapping::trim(text)} : "a value that cannot be read";
    };
    const std::string subject = fmt::format("{}: {}", spec.whole_bus ? "every inverter" : command.serial, spec.name);
    return mapping::is_known(command.value)
               ? fmt::format("{} from {} to {}", subject, shown(before), shown(command.value))
               : subject;
}

bool confirmed(const Command& command, const mapping::Value& before) {
    fmt::print(stderr,
               "{}\n{}{}No write has been confirmed on real hardware. Type yes to go on: ", describe(command, before),
               command.spec->note, command.spec->note.empty() ? "" : "\n");
    std::string answer;
    std::getline(std::cin, answer);
    return mapping::lower(mapping::trim(answer)) == "yes" || mapping::lower(mapping::trim(answer)) == "y";
}

CommandResult carry_out(Visit& visit, Command& command, const Arguments& arguments) {
    const bool ask = command.spec->access == Access::installer && !arguments.yes && !arguments.dry_run;
    command.dry_run = arguments.dry_run || ask;
    CommandResult result = visit.execute(command);
    if (!ask || result.outcome.result != Result::deferred) {
        return result;
    }
    if (!confirmed(command, result.before)) {
        return {{Result::refused, "not confirmed; scripts can pass --yes"}, result.before};
    }
    command.dry_run = false;
    return visit.execute(command);
}

} // namespace

int set(const Arguments& arguments) {
    if (arguments.list) {
        list(arguments);
        return 0;
    }
    if (arguments.words.empty()) {
        throw UsageError("usage: pvgate set PORT NAME [VALUE]; pvgate set --list shows the names");
    }
    Command command = checked_command(candidates(arguments), arguments);
    Visit visit{arguments};
    // What goes to the whole bus needs no inverter to answer first, and a removed one would not.
    const std::string serial = command.spec->whole_bus ? "" : choose_inverter(visit, arguments.serial);
    if (visit.view().protocol == nullptr) {
        visit.detect();
    }
    command = checked_command(std::array{&visit.protocol()}, arguments);
    command.serial = serial;
    const CommandResult result = carry_out(visit, command, arguments);
    const auto& [outcome, detail] = result.outcome;
    const std::string frame = protocols::to_hex(result.frame);
    const bool rehearsed = arguments.dry_run && !frame.empty();
    if (arguments.json) {
        mapping::JsonWriter json;
        json.object().add("serial", command.serial).add("name", command.spec->name).add("before", result.before);
        json.add("value", command.value).add("result", name_of(outcome));
        json.add("reason", mapping::unless_empty(detail)).add("frame", frame);
        print(json.finish() + "\n");
    } else if (rehearsed) {
        fmt::print(stderr, "{}: dry run; nothing was written\n", describe(command, result.before));
        print(frame + "\n");
    } else {
        print(fmt::format("{}: {}{}{}\n", describe(command, result.before), name_of(outcome),
                          detail.empty() ? "" : "; ", detail));
    }
    return result.outcome.succeeded() || rehearsed ? 0 : 1;
}

} // namespace gateway::cli
