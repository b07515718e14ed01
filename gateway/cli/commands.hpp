// The commands. Each returns its exit status, or throws: UsageError for 2, anything else for 1.
#pragma once

#include "gateway/config/sources.hpp"

namespace gateway::cli {

/// What the command line said. A command looks only at its own part.
struct Arguments {
    Sources sources;
    bool json = false;
    bool verbose = false;
    std::vector<std::string> words; ///< the positional arguments after any port

    // scan, read, set
    std::string serial;
    int wait = 30;
    bool all = false;
    bool list = false;
    bool installer = false;
    bool yes = false;
    bool dry_run = false;

    // simulate, demo
    std::vector<std::string> models;
    std::size_t count = 0;
    int first = 0;
    std::string time = "11:00";
    double speed = 1;
    bool clear_sky = false;
    bool echo = false;
    std::string replay;
    std::string listen;
    std::string link;

    // map, decode
    std::string format = "table";
    std::string protocol;
};

int run(const Arguments& arguments);
int demo(const Arguments& arguments);
int scan(const Arguments& arguments);
int read(const Arguments& arguments);
int set(const Arguments& arguments);
int decode(const Arguments& arguments);
int simulate(const Arguments& arguments);
int check(const Arguments& arguments);
int map(const Arguments& arguments);
int health(const Arguments& arguments);
int forget(const Arguments& arguments);

/// For `--protocol` and the like.
const protocols::Protocol& protocol_named(const std::string& name);
/// From --time, --speed and --clear-sky.
protocols::Sky sky_of(const Arguments& arguments);
/// Writes data to stdout at once.
void print(std::string_view text);

/// Parses the command line and runs its command.
int dispatch(int argc, char** argv);

} // namespace gateway::cli
