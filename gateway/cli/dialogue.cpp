#include "gateway/cli/dialogue.hpp"

#include "mapping/core/text.hpp"

#include <csignal>
#include <fmt/format.h>
#include <iostream>
#include <termios.h>
#include <unistd.h>

namespace gateway::cli {
namespace {

std::string answer_to(const std::string& prompt) {
    fmt::print(stderr, "{} ", prompt);
    std::string line;
    if (!std::getline(std::cin, line)) {
        throw InputEnded("\nThe input has ended, and nothing was written. With --yes, nothing is asked.");
    }
    if (::isatty(STDIN_FILENO) != 1) {
        std::fputs("\n", stderr);
    }
    return line.substr(0, line.size() - (line.ends_with('\r') ? 1 : 0));
}

/// Turns the terminal's echo off for its lifetime, and on again if Ctrl-C ends that.
class HiddenInput {
public:
    HiddenInput() : terminal_(::tcgetattr(STDIN_FILENO, &usual) == 0) {
        if (terminal_) {
            termios hidden = usual;
            hidden.c_lflag = (hidden.c_lflag & ~static_cast<tcflag_t>(ECHO)) | ECHONL;
            std::signal(SIGINT, [](int number) {
                restore();
                std::raise(number);
            });
            ::tcsetattr(STDIN_FILENO, TCSANOW, &hidden);
        }
    }
    HiddenInput(const HiddenInput&) = delete;
    ~HiddenInput() {
        if (terminal_) {
            restore();
        }
    }

private:
    static void restore() {
        ::tcsetattr(STDIN_FILENO, TCSANOW, &usual);
        std::signal(SIGINT, SIG_DFL);
    }

    static inline termios usual{};
    bool terminal_;
};

} // namespace

std::string Dialogue::ask(const std::string& question, const std::string& usual) const {
    const std::string line = mute_ ? "" : answer_to(usual.empty() ? question + ":" : question + " [" + usual + "]:");
    return mapping::trim(line).empty() ? usual : std::string{mapping::trim(line)};
}

bool Dialogue::agrees(const std::string& question, bool usual) const {
    while (!mute_) {
        const std::string word = mapping::lower(mapping::trim(answer_to(question + (usual ? " [Y/n]" : " [y/N]"))));
        if (word.empty()) {
            break;
        }
        if (word == "y" || word == "yes" || word == "n" || word == "no") {
            return word.starts_with('y');
        }
    }
    return usual;
}

std::string Dialogue::ask_secret(const std::string& question) const {
    if (mute_) {
        return "";
    }
    const HiddenInput hidden;
    return answer_to(question + ":");
}

} // namespace gateway::cli
