// Questions on stderr, and their answers from stdin.
#pragma once

#include "gateway/config/error.hpp"

namespace gateway::cli {

class InputEnded : public UsageError {
    using UsageError::UsageError;
};

class Dialogue {
public:
    /// One that is `mute` asks nothing, and takes each usual answer.
    explicit Dialogue(bool mute) : mute_(mute) {}

    [[nodiscard]] bool is_mute() const { return mute_; }
    /// An empty line gives `usual`. Each throws InputEnded if the input has ended.
    [[nodiscard]] std::string ask(const std::string& question, const std::string& usual = "") const;
    [[nodiscard]] bool agrees(const std::string& question, bool usual) const;
    /// What is typed does not show, and keeps its spaces.
    [[nodiscard]] std::string ask_secret(const std::string& question) const;

private:
    bool mute_;
};

} // namespace gateway::cli
