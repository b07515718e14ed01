#include "gateway/cli/completion.hpp"

#include "gateway/bus/adapters.hpp"
#include "gateway/config/profile.hpp"
#include "protocols/registry.hpp"

#include <algorithm>

namespace gateway::cli {
namespace {

using Words = std::vector<std::string>;

Words values_of_flag(const std::string& flag) {
    const std::map<std::string, Words> values{
        {"--protocol", protocols::protocol_choices()},
        {"--profile", profile_names()},
        {"--format", {"table", "csv", "markdown", "json"}},
        {"--parity", {protocols::parity_names.begin(), protocols::parity_names.end()}},
    };
    return values.contains(flag) ? values.at(flag) : Words{};
}

/// `before` counts the command's words so far that are neither a flag nor a flag's value.
Words values_of_command(const std::string& command, std::size_t before) {
    Words words;
    if (command == "set" && before == 1) {
        for (const protocols::Protocol& protocol : protocols::all_protocols()) {
            for (const protocols::CommandSpec& spec : protocol.commands) {
                words.emplace_back(spec.name);
            }
        }
    } else if (before == 0 && (command == "simulate" || command == "profiles")) {
        words = values_of_flag(command == "simulate" ? "--protocol" : "--profile");
    } else if (before == 0 && std::ranges::count(Words{"run", "scan", "read", "set", "setup"}, command) != 0) {
        std::ranges::transform(list_adapters(), std::back_inserter(words), &Adapter::path);
    }
    return words;
}

Words candidates_for(std::span<const CommandWords> commands, std::span<const std::string> words) {
    if (words.size() == 1 || (words.size() == 2 && words.front() == "help")) {
        Words names(commands.size());
        std::ranges::transform(commands, names.begin(), &CommandWords::name);
        return words.back().starts_with('-') ? Words{"--help", "--version"} : names;
    }
    const auto command = std::ranges::find(commands, words.front(), &CommandWords::name);
    if (command == commands.end()) {
        return {};
    }
    const auto takes_value = [&](std::size_t at) {
        return std::ranges::count(command->flags_with_values, words[at]) != 0;
    };
    if (takes_value(words.size() - 2)) {
        return values_of_flag(words[words.size() - 2]);
    }
    std::size_t before = 0;
    for (std::size_t at = 1; at + 1 < words.size(); ++at) {
        before += words[at].starts_with('-') || takes_value(at - 1) ? 0U : 1U;
    }
    return words.back().starts_with('-') ? command->flags : values_of_command(command->name, before);
}

} // namespace

std::vector<std::string> completions(std::span<const CommandWords> commands, std::span<const std::string> words) {
    Words offers = words.empty() ? Words{} : candidates_for(commands, words);
    std::erase_if(offers, [&](const std::string& offer) { return !offer.starts_with(words.back()); });
    return offers;
}

} // namespace gateway::cli
