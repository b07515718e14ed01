#include "gateway/cli/syntax.hpp"

#include <CLI/CLI.hpp>
#include <fmt/format.h>

namespace gateway::cli {
namespace {

/// One subcommand, and the groups of options that several share.
class Syntax {
public:
    Syntax(CLI::App& app, Arguments& arguments, Runner& chosen) : app_(app), arguments_(arguments), chosen_(chosen) {}

    Syntax& command(const std::string& name, const std::string& help, Runner run) {
        command_ = app_.add_subcommand(name, help);
        command_->callback([&chosen = chosen_, run] { chosen = run; });
        return *this;
    }
    /// Each is what follows the command's name.
    Syntax& examples(std::initializer_list<std::string_view> lines) {
        std::string text = "Examples:";
        for (const std::string_view line : lines) {
            text += fmt::format("\n  pvgate {}{}{}", command_->get_name(), line.empty() ? "" : " ", line);
        }
        command_->footer(text);
        return *this;
    }
    Syntax& flag(const std::string& name, bool& value, const std::string& help) {
        command_->add_flag(name, value, help);
        return *this;
    }
    template <class T> Syntax& option(const std::string& name, T& value, const std::string& type,
                                      const std::string& help, CLI::Validator check = {}) {
        command_->add_option(name, value, help)->type_name(type)->check(check.description(""));
        return *this;
    }
    Syntax& words(const std::string& name, const std::string& help) { return option(name, arguments_.words, "", help); }
    Syntax& json() { return flag("--json", arguments_.json, "Print JSON"); }
    Syntax& verbose() { return flag("-v,--verbose", arguments_.verbose, "Log more"); }
    Syntax& file() {
        command_->add_option("-c,--config", arguments_.sources.file, "The configuration file")
            ->type_name("FILE")
            ->envname("PVGATE_CONFIG");
        return *this;
    }
    /// The flags that stand for configuration keys.
    Syntax& settings(bool (*wanted)(const Shortcut&)) {
        for (const Shortcut& shortcut : shortcuts()) {
            if (shortcut.flag.empty() || !wanted(shortcut)) {
                continue;
            }
            const std::string name{shortcut.flag};
            const std::string help{shortcut.help};
            const auto keep = [&flags = arguments_.sources.flags, name](const std::string& value) {
                flags[name] = value;
            };
            if (shortcut.value_name.empty()) {
                command_->add_flag_callback(name, [keep] { keep("true"); }, help);
            } else {
                command_->add_option_function<std::string>(name, keep, help)
                    ->type_name(name.starts_with('-') ? std::string{shortcut.value_name} : "");
            }
        }
        return *this;
    }
    /// For the commands that look for a gateway's state or socket.
    Syntax& gateway() {
        return file().settings([](const Shortcut& s) { return s.key == "state_dir"; });
    }
    Syntax& port() {
        return settings([](const Shortcut& s) { return s.section == "buses" && s.key != "interval"; })
            .option("--wait", arguments_.wait, "SECONDS", "How long to overhear another master (default: 30)",
                    CLI::Range(1, 86400));
    }
    Syntax& sky() {
        return option("--time", arguments_.time, "HH:MM", "The simulated time of day (default: 11:00)")
            .option("--speed", arguments_.speed, "FACTOR", "How fast the sun moves; 0 holds it (default: 1)",
                    CLI::Range(0.0, 100'000.0))
            .flag("--clear-sky", arguments_.clear_sky, "No clouds");
    }
    Syntax& faults() {
        const auto time = [this](const std::string& name, const std::string& help) {
            option(name, arguments_.times[name], "TIME", help);
        };
        time("--delay", "How long the inverters take to begin a reply");
        time("--gap", "A pause after each piece of a reply");
        option("--piece", arguments_.piece, "BYTES", "The size of those pieces (default: 32)", CLI::Range(1, 512));
        time("--latency", "What the link adds, there and back");
        time("--stall", "How long the link stands still now and then");
        option("--stall-every", arguments_.stall_every, "N", "Requests from stall to stall (default: 12)",
               CLI::Range(1, 1'000'000));
        time("--logger", "Put another master on the bus, which polls this often");
        time("--logger-after", "When that master starts (default: at once)");
        time("--logger-until", "When it stops (default: never)");
        return option("--errors", arguments_.errors, "PERCENT", "Replies that are an error", CLI::Range(0.0, 100.0))
            .option("--damage", arguments_.damage, "PERCENT", "Replies that are damaged", CLI::Range(0.0, 100.0))
            .option("--banner", arguments_.banner, "TEXT", "With --listen: a greeting on each connection")
            .flag("--telnet", arguments_.telnet, "With --listen: speak telnet");
    }

private:
    CLI::App& app_;
    Arguments& arguments_;
    Runner& chosen_;
    CLI::App* command_ = nullptr;
};

} // namespace

void describe(CLI::App& app, Arguments& a, Runner& chosen) {
    Syntax syntax{app, a, chosen};
    const auto every = [](const Shortcut&) { return true; };
    syntax.command("setup", "Find the inverters, ask a few questions, and write a configuration", setup)
        .examples({"", "/dev/ttyUSB0 --mqtt mqtt://user:password@broker -o pvgate.yaml --yes"})
        .settings([](const Shortcut& s) {
            return (s.section == "buses" && s.key != "interval" && s.key != "capture") || s.flag == "--mqtt";
        })
        .option("-o,--output", a.output, "FILE", "The file to write (default: the service's, or else ./pvgate.yaml)")
        .flag("--yes", a.yes, "Ask nothing; a file that exists is left alone");
    syntax.command("run", "Run the gateway", run)
        .examples({"-c pvgate.yaml", "/dev/ttyUSB0 --mqtt mqtt://localhost:1883"})
        .file()
        .settings(every)
        .verbose();
    syntax.command("demo", "Run the gateway on a simulated plant", demo)
        .examples({"", "--time 19:00 --speed 600 --mqtt mqtt://localhost:1883"})
        .file()
        .sky()
        .verbose()
        .settings([](const Shortcut& s) { return s.section != "buses"; });
    syntax.command("scan", "Find the protocol and the inverters, and print configuration to paste", scan)
        .examples({"/dev/ttyUSB0", "tcp://192.168.1.40:8899 --protocol comlynx"})
        .port()
        .gateway()
        .json();
    syntax.command("read", "Take one reading", read)
        .examples({"/dev/ttyUSB0", "/dev/ttyUSB1 --protocol modbus --addresses 1 --profile sdm630"})
        .port()
        .gateway()
        .json()
        .flag("--all", a.all, "Search the whole bus, and add settings, logs and queries");
    syntax.command("set", "Change one setting, or start one action", set)
        .examples({"--list", "/dev/ttyUSB0 power_limit 70 --dry-run"})
        .port()
        .gateway()
        .json()
        .words("NAME", "The setting or action, and its value if it takes one")
        .flag("--list", a.list, "Show all names, units and ranges")
        .option("--serial", a.serial, "SERIAL", "Which inverter, if the bus has several")
        .flag("--installer", a.installer, "Allow anything but the power limit; these include grid protection")
        .flag("--yes", a.yes, "Do not ask for confirmation")
        .flag("--dry-run", a.dry_run, "Print the frame, and write nothing");
    syntax.command("decode", "Explain frames field by field", decode)
        .examples({"AA 55 01 00 00 0A 11 02 00 01 1D", "capture.txt"})
        .json()
        .words("HEX", "Hex as pasted from a log, or a file of it; standard input if absent")
        .option("--protocol", a.protocol, "NAME", "The protocol, where no frame is sound enough to tell")
        .option("--profile", a.profile, "NAME", "For Modbus: the device's profile, by name or file");
    syntax.command("simulate", "Offer simulated inverters on a pty or a TCP port", simulate)
        .examples({"solax --link /tmp/solax", "comlynx --count 3 --listen 8899 --latency 300ms"})
        .sky()
        .json()
        .words("PROTOCOL", "The protocol to speak")
        .option("--model", a.models, "MODEL", "A model, or for Modbus a profile; repeat it for a mixed bus")
        .option("--count", a.count, "N", "How many inverters (default: one of each model given)", CLI::Range(1, 200))
        .option("--addresses", a.addresses, "LIST", "The inverters' own addresses, with commas; one inverter for each")
        .option("--first", a.first, "N", "Added to each serial number, so that they differ between buses",
                CLI::Range(0, 2000))
        .flag("--echo", a.echo, "Echo requests, as some adapters do")
        .faults()
        .option("--meter-mode", a.meter_mode, "POWER",
                "For solax: poll a meter, and hold export at this. A second pty has the house's SDM230")
        .option("--replay", a.replay, "FILE", "Answer as in a capture")
        .option("--listen", a.listen, "IP:PORT", "Act as a serial server instead of a pty")
        .option("--link", a.link, "PATH", "Make a symbolic link to the pty");
    syntax.command("profiles", "List the Modbus profiles, or print one to copy", profiles)
        .examples({"", "sdm630 > my-meter.yaml"})
        .json()
        .words("NAME", "The profile to print");
    syntax.command("check", "Validate a configuration", check).examples({"-c pvgate.yaml"}).file().json();
    syntax.command("map", "Print the Modbus register map", map)
        .examples({"-c pvgate.yaml power", "-c pvgate.yaml --format csv > tags.csv"})
        .gateway()
        .json()
        .option("--format", a.format, "FORMAT", "table, csv, markdown or json")
        .words("--filter,WORDS", "Only the registers whose row has all of these words");
    syntax.command("status", "Show what the running gateway sees", status)
        .examples({"", "-c pvgate.yaml --json"})
        .gateway()
        .json();
    syntax.command("reload", "Apply the changed configuration file to the running gateway", reload)
        .examples({"-c pvgate.yaml"})
        .gateway();
    syntax.command("health", "Ask a running gateway whether its ports are up", health)
        .examples({"-c pvgate.yaml"})
        .file()
        .json()
        .settings([](const Shortcut& s) { return s.section == "http"; });
    syntax.command("forget", "Forget a retired inverter, and clear its retained topics", forget)
        .examples({"XMU152AA000001 -c pvgate.yaml"})
        .gateway()
        .words("SERIAL", "Its serial number");
    syntax.command("rebase", "Set the plant's total to the sum of its inverters' totals", rebase)
        .examples({"-c pvgate.yaml"})
        .gateway();
}

} // namespace gateway::cli
