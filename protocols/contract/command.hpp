// Settings and actions, described so that the rest of the program needs to know no vendor.
#pragma once

#include "mapping/control/outcome.hpp"
#include "mapping/core/value.hpp"
#include "protocols/wire/bytes.hpp"

#include <expected>

namespace protocols {

enum class Access : std::uint8_t {
    query,     ///< changes nothing
    owner,     ///< needs no more than the port
    installer, ///< needs --installer and a confirmation
};

struct Argument {
    enum class Type : std::uint8_t { none, number, choice, text, bytes };
    Type type = Type::none;
    std::string_view unit{};
    int decimals = 0;
    mapping::Decimal lowest{};
    mapping::Decimal highest{};
    std::span<const std::string_view> choices{}; ///< a choice is sent as its position
    std::size_t size = 0;                        ///< bytes on the wire
};

struct CommandSpec {
    std::string_view name;
    Access access;
    std::uint8_t control;
    std::uint8_t function;
    Argument argument{};
    std::string_view note{};
    bool whole_bus = false; ///< goes to every inverter, and none answers

    /// The point that shows whether it took effect.
    [[nodiscard]] std::optional<mapping::Point> readback() const;
    /// For people: "0 to 100", "english, german".
    [[nodiscard]] std::string range() const;
};

/// A request whose argument has been checked.
struct Command {
    const CommandSpec* spec = nullptr;
    mapping::Value value{}; ///< as the point would show it
    Bytes data{};           ///< as the wire carries it
    std::string serial{};
    bool dry_run = false;
    /// For a limit that does not wear, and is steered: it is written only while the inverter still has this one, and
    /// is not read back. The result is `deferred` if nothing was written.
    std::optional<mapping::Decimal> expected{};
    std::chrono::seconds reverts_after{}; ///< where the inverter has such a timer; 0 for never
    std::string argument{};               ///< as `make_command` got it
};

/// Checks the argument against the spec. The error names the cause.
std::expected<Command, std::string> make_command(const CommandSpec& spec, std::string_view argument);

struct CommandResult {
    mapping::Outcome outcome;
    mapping::Value before{};
    Bytes frame{};                                ///< what was sent, or on a dry run would be
    std::optional<mapping::LimitManner> manner{}; ///< once a limit that may be free of wear has been read
};

} // namespace protocols
