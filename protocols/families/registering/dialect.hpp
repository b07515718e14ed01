// What tells apart the protocols in which the master hands out the addresses.
#pragma once

#include "protocols/contract/protocol.hpp"
#include "protocols/families/registering/framing.hpp"

namespace protocols::registering {

using namespace std::chrono_literals;

inline constexpr std::uint8_t ack = 0x06;
inline constexpr std::uint8_t nack = 0x15;
/// An inverter that is not spoken to for this long forgets its address.
inline constexpr Duration registration_life = 10min;
/// The documents' 0.5 s, and a little more so that no jitter can take us below it.
inline constexpr Timing timing{.format = {9600}, .byte_gap = 200ms, .spacing = 510ms};

/// The function codes of the register group, counted from that of the off-line query.
enum class Registering : std::uint8_t { query, assign, remove, reconnect, reregister };

/// Turns one inverter's replies into readings.
class UnitReader {
public:
    virtual ~UnitReader() = default;
    /// The reply to read `function`; nothing if it does not fit.
    virtual std::optional<Readings> read(std::uint8_t function, ByteView data) = 0;
    /// Empty while they are unknown.
    [[nodiscard]] virtual std::vector<Point> points() const = 0;
    [[nodiscard]] virtual Notes notes() const { return {}; }
    virtual void adopt(const Notes& /*notes*/) {}
    /// What the owner must do before some value can be known; empty if nothing.
    [[nodiscard]] virtual std::string advice() const { return {}; }
};

struct Read {
    std::uint8_t function;
    std::string_view name;
};

struct Dialect {
    std::string_view name;
    Framing framing;
    const Codec* codec; ///< from `codec_of`
    std::uint16_t master;
    std::uint16_t assigner; ///< the source of an assignment
    std::uint8_t register_control;
    std::uint8_t query_function;
    std::uint8_t read_control;
    /// A reply's function code is the request's with these bits flipped.
    std::uint8_t reply_mask;
    /// Frames from this source are an inverter's, though they have a request's function code.
    std::optional<std::uint16_t> aside_source{};
    Duration reply_time = 500ms;
    /// How much of an offer is the serial number, which the assignment repeats.
    std::size_t serial_size = 0xFF;
    std::uint8_t first_address;
    /// Where a unit that is still registered may be: our first addresses and those of other programs, likeliest first.
    Bytes likely_addresses;
    /// How many of those every round of detection looks at. One round in four looks at all.
    std::size_t first_looks = 1;
    /// Whether all units are told to register again, once, on a bus that has been free and silent for minutes.
    bool reregister_as_last_resort = false;
    /// What every unit of some model offers instead of its serial number.
    std::string_view placeholder{};
    /// How many queries a unit may sit out after a collision.
    int longest_back_off = 0;

    Read identity;
    Read live;
    std::optional<Read> description{};
    std::vector<Read> settings{}; ///< in the order in which they are read
    std::vector<Read> unasked{};  ///< that other masters send, and that bring nothing

    std::vector<CommandSpec> commands{};
    /// The bytes to send for a command, given the settings just read; or why it must not be sent.
    std::expected<Bytes, std::string> (*payload)(const Command&, const Readings& settings) = nullptr;
    std::unique_ptr<UnitReader> (*make_reader)();
    /// Where another make has the same frames: what shows that this reply is not one of ours. Empty if nothing does.
    std::string (*look_alike)(const Frame& reply) = nullptr;

    [[nodiscard]] std::uint8_t function_of(Registering what) const {
        return static_cast<std::uint8_t>(query_function + static_cast<std::uint8_t>(what));
    }
    [[nodiscard]] Frame broadcast(Registering what) const { return {master, 0, register_control, function_of(what)}; }
    [[nodiscard]] Frame assignment(ByteView offer, std::uint8_t address) const;
    [[nodiscard]] Frame reading(std::uint8_t address, std::uint8_t function) const {
        return {master, address, read_control, function};
    }
    [[nodiscard]] bool is_request(const Frame& frame) const {
        return frame.function < 0x80 && frame.source != aside_source;
    }
    [[nodiscard]] bool is_offer(const Frame& reply) const;
    [[nodiscard]] ByteView serial_in(ByteView offer) const { return offer.first(std::min(serial_size, offer.size())); }
    /// A message if this reply is another make's, and otherwise nothing.
    [[nodiscard]] std::optional<std::string> foreign(const Frame& reply) const;
    /// The function code of the request that this answers.
    [[nodiscard]] std::uint8_t request_function(const Frame& reply) const;
    [[nodiscard]] std::optional<Rejection> mismatch(const Frame& request, const Frame& reply) const;
    /// remove, reconnect and reregister.
    [[nodiscard]] std::vector<CommandSpec> register_commands() const;
    [[nodiscard]] CommandSpec reregister_command() const;
    [[nodiscard]] bool has_command(std::string_view command) const;
};

template <const Dialect& (*dialect)()> const Codec* codec_of() {
    static const Codec codec{
        .encode = [](const Frame& frame) { return dialect().framing.encode(frame); },
        .cut = [](ByteView bytes) { return dialect().framing.cut(bytes); },
        .is_request = [](const Frame& frame) { return dialect().is_request(frame); },
        .mismatch = [](const Frame& request, const Frame& reply) { return dialect().mismatch(request, reply); },
    };
    return &codec;
}

std::optional<std::uint16_t> parse_address(std::string_view text);

/// The parts of a Protocol that follow from its dialect, which must outlive it.
Protocol protocol_for(const Dialect& dialect);

} // namespace protocols::registering
