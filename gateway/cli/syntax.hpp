// Every command with its options, as the parser and the help know them.
#pragma once

#include "gateway/cli/commands.hpp"

namespace CLI {
class App;
}

namespace gateway::cli {

using Runner = int (*)(const Arguments&);

/// Parsing then fills in the arguments, and sets `chosen`.
void describe(CLI::App& app, Arguments& arguments, Runner& chosen);

} // namespace gateway::cli
