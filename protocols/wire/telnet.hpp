// The client's side of a serial server's telnet mode, with the baud rate set by RFC 2217. It does no I/O.
#pragma once

#include "protocols/wire/bytes.hpp"
#include "protocols/wire/line_format.hpp"

#include <bitset>
#include <utility>

namespace protocols {

/// For one connection. A server is taken to speak telnet if it opens with a negotiation, perhaps after a greeting.
/// Until then, and with any other server, bytes pass unchanged and nothing is added.
class Telnet {
public:
    /// A `forced` client opens the negotiation itself.
    explicit Telnet(bool forced = false);

    /// The bus's bytes among those that the server sent.
    Bytes receive(ByteView bytes);
    void send(ByteView bytes);
    /// Takes effect once the server has agreed to RFC 2217, and never if it does not.
    void set_format(const LineFormat& format);
    /// What is to go to the server.
    Bytes take_output() { return std::exchange(output_, {}); }

    [[nodiscard]] bool spoken() const { return mode_ == Mode::telnet; }
    [[nodiscard]] bool sets_format() const;

private:
    enum class Mode : std::uint8_t { undecided, raw, telnet };
    enum class Expect : std::uint8_t { data, after_return, command, option, parameters, parameters_end };
    /// The options of one side.
    struct Side {
        std::uint8_t yes;
        std::uint8_t no;
        std::bitset<256> asked{};
        std::bitset<256> enabled{};
        std::bitset<256> refused{};
    };

    void decide(Bytes& data);
    void begin();
    void take(std::uint8_t byte, Bytes& data);
    void negotiate(std::uint8_t verb, std::uint8_t option);
    void ask(Side& side, std::uint8_t option);
    void configure();
    void append_escaped(ByteView bytes);

    Mode mode_ = Mode::undecided;
    Bytes held_; ///< may be the start of a negotiation
    Expect expect_ = Expect::data;
    std::uint8_t verb_ = 0;
    Side ours_;
    Side theirs_;
    LineFormat format_;
    Bytes output_;
};

} // namespace protocols
