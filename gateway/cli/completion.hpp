// What the shell offers at a press of Tab.
#pragma once

#include <span>
#include <string>
#include <vector>

namespace gateway::cli {

struct CommandWords {
    std::string name;
    std::vector<std::string> flags;
    std::vector<std::string> flags_with_values;
};

/// `words` are those after "pvgate", of which the last is being typed. With no offer, the shell offers file names.
std::vector<std::string> completions(std::span<const CommandWords> commands, std::span<const std::string> words);

} // namespace gateway::cli
