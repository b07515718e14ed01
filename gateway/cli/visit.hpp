// A short stay on one bus, for the commands that a person runs at the inverter.
#pragma once

#include "gateway/cli/access.hpp"
#include "gateway/system/clock.hpp"

namespace gateway::cli {

class NobodyFound : public std::runtime_error {
    using std::runtime_error::runtime_error;
};

class Visit {
public:
    using Goal = std::function<bool(const protocols::Progress&)>;

    explicit Visit(const Arguments& arguments);
    Visit(const Visit&) = delete;
    ~Visit() { clear_progress(); }

    /// Polls until the goal is met, or overhears for as long as was asked. Throws NobodyFound, with what was heard and
    /// what to try, if no inverter has been found by then.
    void search(const Goal& goal);
    /// The same, but only until the protocol is known.
    void detect();
    protocols::CommandResult execute(const protocols::Command& command) { return access_->execute(command); }

    [[nodiscard]] const std::map<std::string, Found>& devices() const { return access_->found; }
    [[nodiscard]] const BusConfig& config() const { return config_; }
    [[nodiscard]] const BusView& view() const { return access_->view; }
    /// Needs a search to have come first.
    [[nodiscard]] const protocols::Protocol& protocol() const { return *view().protocol; }

private:
    void watch(const std::function<bool()>& found, const Goal& goal);
    void show_progress();
    void clear_progress();
    void say(const std::string& line);

    BusConfig config_;
    Duration overhearing_;
    std::string progress_;
    int percent_ = 0;
    std::unique_ptr<BusAccess> access_;
};

} // namespace gateway::cli
