// A short stay on one bus, for the commands that a person runs at the inverter.
#pragma once

#include "gateway/bus/bus.hpp"
#include "gateway/cli/commands.hpp"

namespace gateway::cli {

/// Values are shown as the inverter gives them, without the guards that need a history.
class Visit : private BusObserver {
public:
    struct Found {
        mapping::Identity identity;
        mapping::Device device;
    };
    using Goal = std::function<bool(const protocols::Progress&)>;

    explicit Visit(const Arguments& arguments);

    /// Polls until the goal is met, or overhears for as long as was asked. Throws, with what was heard and what to
    /// try, if no inverter has been found by then.
    void search(const Goal& goal);
    /// The same, but only until the protocol is known.
    void detect();
    protocols::CommandResult execute(const protocols::Command& command);

    [[nodiscard]] const std::map<std::string, Found>& inverters() const { return inverters_; }
    [[nodiscard]] const BusConfig& config() const { return bus_.config(); }
    /// Both need a search to have come first.
    [[nodiscard]] const protocols::Protocol& protocol() const { return *bus_.master()->protocol(); }
    [[nodiscard]] const protocols::Master& master() const { return *bus_.master(); }

private:
    void port_changed(const std::string& failure) override;
    void speaking(const protocols::Protocol& protocol) override;
    void found(const mapping::Identity& identity) override;
    void read(const std::string& serial, const mapping::Readings& readings) override;
    void notice(const std::string& message) override;

    void watch(const std::function<bool()>& found, const Goal& goal);
    void run_until(const std::function<bool()>& done);
    void show_progress();
    void say(const std::string& line);

    Duration overhearing_;
    Loop loop_;
    Bus bus_;
    std::map<std::string, Found> inverters_;
    std::string failure_;
    std::string progress_;
    int percent_ = 0;
};

} // namespace gateway::cli
