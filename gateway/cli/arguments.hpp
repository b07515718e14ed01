// The command line as values.
#pragma once

#include "gateway/config/sources.hpp"
#include "protocols/simulation/sun.hpp"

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

    std::string output; ///< of setup

    // simulate, demo
    std::vector<std::string> models;
    std::size_t count = 0;
    int first = 0;
    std::string time = "11:00";
    double speed = 1;
    bool clear_sky = false;
    bool echo = false;
    bool telnet = false;
    std::string banner;
    std::map<std::string, std::string> times; ///< of the faults, by flag
    std::size_t piece = 32;
    int stall_every = 12;
    double errors = 0;
    double damage = 0;
    std::string addresses;
    std::string meter_mode;
    std::string replay;
    std::string listen;
    std::string link;

    // map, decode
    std::string format = "table";
    std::string protocol;
    std::string profile;
};

/// Lets a flag be checked, and its mistakes be told, like a configuration's key.
Node flag_value(const std::string& flag, const std::string& value);
/// For `--protocol` and the like.
const protocols::Protocol& protocol_named(const std::string& name);
/// From --time, --speed and --clear-sky.
protocols::Sky sky_of(const Arguments& arguments);

} // namespace gateway::cli
