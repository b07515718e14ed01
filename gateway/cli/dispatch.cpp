#include "gateway/cli/completion.hpp"
#include "gateway/cli/syntax.hpp"
#include "gateway/system/log.hpp"
#include "gateway/version.hpp"
#include "mapping/core/text.hpp"

#include <CLI/CLI.hpp>
#include <csignal>

namespace gateway::cli {
namespace {

std::vector<CommandWords> words_of(CLI::App& app) {
    std::vector<CommandWords> all;
    for (const CLI::App* command : app.get_subcommands([](const CLI::App*) { return true; })) {
        CommandWords& words = all.emplace_back(CommandWords{command->get_name(), {}, {}});
        for (const CLI::Option* option : command->get_options()) {
            for (const auto& [dashes, names] : {std::pair{"-", option->get_snames()}, {"--", option->get_lnames()}}) {
                for (const std::string& name : names) {
                    words.flags.push_back(dashes + name);
                    if (option->get_items_expected_max() > 0) {
                        words.flags_with_values.push_back(dashes + name);
                    }
                }
            }
        }
    }
    return all;
}

/// Throws for a command or a long flag that does not exist, and names the nearest that does.
void check_spelling(std::span<const CommandWords> commands, std::span<const std::string> words) {
    if (words.empty() || words.front().starts_with('-')) {
        return;
    }
    const auto command = std::ranges::find(commands, words.front(), &CommandWords::name);
    if (command == commands.end()) {
        std::vector<std::string> names(commands.size());
        std::ranges::transform(commands, names.begin(), &CommandWords::name);
        throw UsageError(fmt::format("pvgate has no command {}{}", mapping::quote(words.front()),
                                     mapping::suggestion(words.front(), names)));
    }
    for (std::size_t at = 1; at < words.size() && words[at] != "--"; ++at) {
        const std::string flag = words[at].substr(0, words[at].find('='));
        if (flag.starts_with("--") && std::ranges::count(command->flags, flag) == 0 &&
            std::ranges::count(command->flags_with_values, words[at - 1]) == 0) {
            const std::string hint = mapping::suggestion(flag, command->flags);
            throw UsageError(fmt::format("pvgate {} has no option {}{}", command->name, mapping::quote(flag),
                                         hint.contains('?') ? hint : "; see pvgate help " + command->name));
        }
    }
}

int parse_and_run(std::vector<std::string> words) {
    CLI::App app{"Serial solar inverters as SunSpec Modbus-TCP and MQTT", "pvgate"};
    app.set_version_flag("--version", "pvgate " + std::string{version});
    app.require_subcommand(0, 1);
    Arguments arguments;
    Runner chosen = nullptr;
    describe(app, arguments, chosen);
    app.add_subcommand("help", "Show a command's options, with examples")->footer("Examples:\n  pvgate help setup");
    app.footer("Begin with \"pvgate setup\", or try \"pvgate demo\" with no inverter.");
    const auto commands = words_of(app);
    // For the completion scripts, and so in no list of commands.
    if (!words.empty() && words.front() == "complete") {
        for (const std::string& offer : completions(commands, std::span{words}.subspan(1))) {
            print(offer + "\n");
        }
        return 0;
    }
    if (!words.empty() && words.front() == "help" && words.back() != "--help") {
        words.erase(words.begin());
        words.resize(std::min<std::size_t>(words.size(), 1));
        words.emplace_back("--help");
    }
    check_spelling(commands, words);
    try {
        std::ranges::reverse(words);
        app.parse(words);
    } catch (const CLI::ParseError& error) {
        return app.exit(error) == 0 ? 0 : 2;
    }
    if (chosen == nullptr) {
        fmt::print(stderr, "{}", app.help());
        return 2;
    }
    log::set_level(arguments.verbose ? log::Level::debug : log::Level::info);
    return chosen(arguments);
}

} // namespace

void print(std::string_view text) {
    if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
        throw std::system_error(errno, std::generic_category(), "cannot write the output");
    }
}

int dispatch(int argc, char** argv) {
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
    int status = 1;
    std::string failure;
    try {
        status = parse_and_run({argv + std::min(argc, 1), argv + argc});
    } catch (const UsageError& error) {
        status = 2;
        failure = error.what();
    } catch (const std::system_error& error) {
        // A reader such as head has seen enough.
        failure = error.code() == std::errc::broken_pipe ? "" : error.what();
    } catch (const std::exception& error) {
        failure = error.what();
    }
    log::close();
    if (!failure.empty()) {
        std::fputs((failure + "\n").c_str(), stderr);
    }
    return status;
}

} // namespace gateway::cli
