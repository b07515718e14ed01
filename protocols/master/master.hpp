// Everything that happens on one open line, as a machine of named states.
#pragma once

#include "protocols/master/command_queue.hpp"
#include "protocols/master/diagnosis.hpp"
#include "protocols/master/witness.hpp"

namespace protocols {

enum class BusState : std::uint8_t {
    listening, ///< for another master after the port has opened; for good on a listen-only bus
    detecting, ///< trying each protocol in turn
    searching, ///< for inverters, while those already found are read
    polling,
    yielding, ///< to another master, and using what it asks for
};
std::string_view name_of(BusState state);

class MasterObserver : public Observer {
public:
    /// The protocol in use has become known, or has changed.
    virtual void speaking(const Protocol& /*protocol*/) {}
    virtual void entered(BusState /*state*/) {}
};

struct MasterSettings {
    const Protocol* protocol = nullptr; ///< null to find it out, starting from that of the inverters known
    ChannelSettings channel{};
    DriverSettings driver{};
    bool tries_modbus = false; ///< in the pause after the first round of detection
};

class Master {
public:
    using Done = CommandQueue::Done;

    /// Starts at once, and runs until it is destroyed.
    Master(Line& line, MasterSettings settings, MasterObserver& observer, Traffic& traffic);

    void submit(Command command, Done done);
    /// Answers every command that is still open, because the line is going away.
    void abandon_commands() { commands_.end_all({mapping::Result::no_answer, "the port went down"}); }

    [[nodiscard]] BusState state() const { return state_; }
    /// Whether values come only as another master asks for them.
    [[nodiscard]] bool overhearing() const { return settings_.channel.listen_only || state_ == BusState::yielding; }
    [[nodiscard]] Progress progress() const { return driver_ ? driver_->progress() : Progress{}; }
    [[nodiscard]] const Protocol* protocol() const { return protocol_; }
    [[nodiscard]] const LineFormat& format() const { return channel_.format(); }
    /// Whether the search may yet bring an inverter that is there now.
    [[nodiscard]] bool too_early_to_say() const;
    /// What has been seen since the last value, and what may be the cause if no more come.
    [[nodiscard]] Diagnosis diagnosis() const;

private:
    Task<> run();
    Task<> listen();
    Task<> detect();
    Task<> poll();
    Task<> overhear();
    Task<> try_protocols(const Protocol* except, int round);
    Task<> listen_at_other_speeds();
    bool believe_late_replies(const Protocol* except);
    void believe(const Protocol& protocol, Answer sign);
    void pass_on_overheard();
    void enter(BusState state);
    void tune_to(const Protocol& protocol);
    void adopt(const Protocol& protocol);

    Line& line_;
    MasterSettings settings_;
    MasterObserver& observer_;
    Traffic& traffic_;
    Witness witness_;
    Channel channel_;
    CommandQueue commands_;
    BusState state_ = BusState::listening;
    const Protocol* protocol_ = nullptr;
    const Protocol* tuned_ = nullptr; ///< whose speed and frames the channel has now
    std::unique_ptr<Driver> driver_;
    std::unique_ptr<Interpreter> interpreter_;
    int fruitless_rounds_ = 0; ///< how often every protocol has been tried in vain
    Instant began_;
    Instant search_began_;
    Instant next_doubt_;
    Task<> task_;
};

} // namespace protocols
