// The commands. Each returns its exit status, or throws: UsageError for 2, anything else for 1.
#pragma once

#include "gateway/cli/arguments.hpp"

namespace gateway::cli {

int run(const Arguments& arguments);
int demo(const Arguments& arguments);
int scan(const Arguments& arguments);
int read(const Arguments& arguments);
int set(const Arguments& arguments);
int decode(const Arguments& arguments);
int simulate(const Arguments& arguments);
int profiles(const Arguments& arguments);
int check(const Arguments& arguments);
int map(const Arguments& arguments);
int status(const Arguments& arguments);
int reload(const Arguments& arguments);
int setup(const Arguments& arguments);
int health(const Arguments& arguments);
int forget(const Arguments& arguments);
int rebase(const Arguments& arguments);

/// Writes data to stdout at once.
void print(std::string_view text);

/// Parses the command line and runs its command.
int dispatch(int argc, char** argv);

} // namespace gateway::cli
