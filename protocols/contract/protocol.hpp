// All that the program knows of one protocol.
#pragma once

#include "mapping/core/text.hpp"
#include "protocols/contract/driver.hpp"

#include <algorithm>
#include <functional>
#include <memory>

namespace protocols {

class SimulatedInverter;
struct Sky;

/// In the notes of an inverter whose limit has been read, where the protocol `has_volatile_limits`.
inline constexpr std::string_view limit_note = "limit";
inline constexpr std::string_view stored_limit = "stored";
inline constexpr std::string_view volatile_limit = "volatile";

/// A key that the configuration may give for one inverter.
struct Option {
    std::string key;
    std::vector<std::string> choices;
};

struct Protocol {
    std::string name;
    const Codec* codec;
    Timing timing;
    std::function<std::optional<std::uint16_t>(std::string_view)> parse_address;
    bool fixed_addresses = false; ///< the inverters have their own, so a configuration may list them
    std::string address_form{};   ///< of those, for a message: "a number from 1 to 32"
    std::vector<Option> options{};
    std::vector<CommandSpec> commands{};
    std::vector<Point> points{}; ///< all that any model reports
    /// Its inverters may have a TCP port of their own, which is gone while they sleep.
    bool port_sleeps = false;
    /// Some of its inverters have a power limit that does not wear. A dry run tells which.
    bool has_volatile_limits = false;

    /// What besides the dark keeps such an inverter silent on sound wires, each as a clause of a diagnosis.
    std::vector<std::string> silent_causes{};

    /// Where several protocols have one codec: whether only this one's conversations have the frame.
    bool (*shown_by)(const Frame&) = nullptr;
    /// What on the bus speaks this protocol, found with requests that change nothing. Later rounds look further.
    std::function<Task<Answer>(Channel&, int round)> probe{};
    std::function<std::unique_ptr<Driver>(Channel&, Observer&, const DriverSettings&)> make_driver{};
    std::function<std::unique_ptr<Interpreter>(Observer&, const DriverSettings&)> make_interpreter{};

    std::vector<std::string> models{}; ///< that can be simulated; the first `demo_count` stand in the demo
    std::size_t demo_count = 0;
    /// `index` counts the simulated inverters, and decides address and serial number.
    std::function<std::unique_ptr<SimulatedInverter>(std::string_view model, int index, const Sky& sky)> simulate{};
    /// What a unit that is out of sorts sends in place of this reply. `variant` picks among several. Absent if the
    /// protocol has no such reply.
    std::function<Frame(Frame reply, unsigned variant)> error_reply{};
    /// In place of `simulate`, where devices are described by profiles. A meter measures a house less `production`
    /// watts.
    std::function<std::unique_ptr<SimulatedInverter>(std::shared_ptr<const profile::Profile>, int index, const Sky& sky,
                                                     std::function<double()> production)>
        simulate_profile{};

    /// One that it has.
    [[nodiscard]] const CommandSpec& command(std::string_view named) const {
        return *std::ranges::find(commands, named, &CommandSpec::name);
    }
};

/// For a protocol whose addresses are plain numbers.
inline std::optional<std::uint16_t> address_within(std::string_view text, int lowest, int highest) {
    const auto number = mapping::parse_integer(text).value_or(-1);
    return number >= lowest && number <= highest ? std::optional{static_cast<std::uint16_t>(number)} : std::nullopt;
}

/// The one `among` those with the same codec that the frame gives away; `presumed` if it gives none away.
inline const Protocol* speaker_of(const Frame& frame, const Protocol* presumed, std::span<const Protocol> among) {
    for (const Protocol& other : among) {
        if (other.codec == presumed->codec && other.shown_by != nullptr && other.shown_by(frame)) {
            return &other;
        }
    }
    return presumed;
}

} // namespace protocols
