// Everything that happens on one open line: finding the protocol, then polling, listening or keeping silent.
#pragma once

#include "protocols/common/protocol.hpp"

namespace protocols {

class MasterObserver : public Observer {
public:
    /// The protocol in use has become known, or has changed.
    virtual void speaking(const Protocol& /*protocol*/) {}
};

struct MasterSettings {
    const Protocol* protocol = nullptr; ///< null to find it out, starting from that of the inverters known
    ChannelSettings channel{};
    DriverSettings driver{};
};

class Master {
public:
    using Done = std::function<void(const CommandResult&)>;

    /// Starts at once, and runs until it is destroyed.
    Master(Line& line, MasterSettings settings, MasterObserver& observer, Traffic& traffic);

    /// The command goes ahead of polling. Polling then gets as much time as it took, before the next one.
    void submit(Command command, Done done);
    /// Answers every command that is still open, because the line is going away.
    void abandon_commands();

    [[nodiscard]] Progress progress() const { return driver_ ? driver_->progress() : Progress{}; }
    [[nodiscard]] const Protocol* protocol() const { return protocol_; }
    /// How often every protocol has been tried in vain.
    [[nodiscard]] int fruitless_rounds() const { return fruitless_rounds_; }
    /// Why we are not talking, if we are not.
    [[nodiscard]] std::string silence() const;
    /// What has been heard, and what to try when that is no inverter.
    [[nodiscard]] std::string diagnosis() const;

private:
    Task<> run();
    Task<> eavesdrop(Duration duration);
    Task<> listen_for(const Protocol* candidate, Duration patience, Duration duration);
    Task<> overhear();
    Task<> keep_silent();
    Task<const Protocol*> detect(const Protocol* except);
    Task<> poll();
    Task<> run_command();
    void adopt(const Protocol& protocol);
    void refuse_commands(const mapping::Outcome& outcome);

    Line& line_;
    MasterSettings settings_;
    MasterObserver& observer_;
    Traffic& traffic_;
    Channel channel_;
    const Protocol* protocol_ = nullptr;
    std::unique_ptr<Driver> driver_;
    bool other_master_ = false;
    std::vector<Frame> first_overheard_; ///< those that gave the other master away
    int fruitless_rounds_ = 0;
    Instant next_doubt_;
    Instant next_command_ = mapping::long_ago;
    std::deque<std::pair<Command, Done>> commands_;
    Done running_;
    Task<> task_;
};

} // namespace protocols
