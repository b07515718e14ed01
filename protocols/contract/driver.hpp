// What every protocol's driver does, and whom it tells.
#pragma once

#include "mapping/core/identity.hpp"
#include "protocols/bus/channel.hpp"
#include "protocols/contract/command.hpp"
#include "protocols/contract/listed_device.hpp"

namespace protocols {

using mapping::Decimal;
using mapping::Identity;
using mapping::Notes;
using mapping::Point;
using mapping::Readings;
using mapping::Value;

/// Unknown if the readings lack the point.
Value value_at(const Readings& readings, Point point);
/// Empty if there is no such note.
std::string note_in(const Notes& notes, std::string_view key);

class Observer {
public:
    virtual ~Observer() = default;
    /// Comes before an inverter's first readings, and again when anything in its identity changes.
    virtual void found(const Identity& /*identity*/) {}
    virtual void read(const std::string& /*serial*/, const Readings& /*readings*/) {}
    /// One more of "replies", "timeouts" or "rejected_frames".
    virtual void count(const std::string& /*serial*/, Point /*tally*/) {}
    /// Something that a person should know. Said once, not at every retry.
    virtual void notice(const std::string& /*message*/) {}
    /// Why a device that answers gives no values. May come again and again.
    virtual void obstacle(const std::string& /*message*/) {}
};

struct DriverSettings {
    Duration interval = std::chrono::seconds{5};
    std::vector<std::uint16_t> addresses{};              ///< the only ones to poll; empty to search
    std::vector<Identity> known{};                       ///< from an earlier run, or from the configuration
    std::map<std::string, Notes, std::less<>> options{}; ///< the user's overrides, by serial number
    Answer sighted{};                                    ///< what has just given the protocol away
    std::string bus = "bus";                             ///< its name
    DeviceList devices{};                                ///< for Modbus

    /// The remembered notes of an inverter, with the user's options on top.
    [[nodiscard]] Notes notes_for(std::string_view serial) const;
    /// What a device that reports no serial number is known as: the configuration's word, or else "<bus>-<address>".
    [[nodiscard]] std::string serial_for(std::string_view address) const;
};

/// How far the first look at a bus has come.
struct Progress {
    bool searched = false; ///< every inverter that shows itself has been identified
    bool swept = false;    ///< so has any that hid behind another
    bool live_read = false;
    bool all_read = false; ///< settings and logs too
    double fraction = 0;   ///< of the search
    /// Somebody has answered, and has yet to be found or to say who it is; or addresses are left that were never asked.
    bool lead = false;
};

class Driver {
public:
    virtual ~Driver() = default;
    /// When `step` next has something to do.
    [[nodiscard]] virtual Instant next_due() const = 0;
    /// One short turn on the bus.
    virtual Task<> step() = 0;
    virtual Task<CommandResult> execute(Command command);
    [[nodiscard]] virtual Progress progress() const = 0;
    [[nodiscard]] virtual bool anyone_answering() const = 0;
};

struct Explanation {
    std::string summary;
    std::vector<std::pair<std::string, std::string>> fields{};
    Readings readings{};
    bool understood = true; ///< false if the payload does not fit the message
};

/// Follows a conversation without taking part, for `decode` and for buses that have another master.
class Interpreter {
public:
    virtual ~Interpreter() = default;
    virtual Explanation see(const Frame& frame) = 0;
    /// Something has passed that could not be read, so the next reply may not belong to the last request.
    virtual void interrupt() {}
};

/// Passes one inverter's readings on, making sure that its identity has gone first.
class Reporter {
public:
    explicit Reporter(Observer& observer) : observer_(&observer) {}

    /// Until the serial number and the points are known, live readings are dropped and the others wait.
    void report(const Identity& identity, const Readings& readings);
    void count(const Answer& answer) const;

private:
    Observer* observer_;
    Identity announced_;
    std::map<Point, Value> waiting_;
    int nameless_ = 0;
};

} // namespace protocols
