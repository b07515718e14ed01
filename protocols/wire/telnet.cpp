#include "protocols/wire/telnet.hpp"

#include <algorithm>
#include <array>

namespace protocols {
namespace {

enum Code : std::uint8_t {
    end_parameters = 0xF0,
    begin_parameters = 0xFA,
    will = 0xFB,
    wont = 0xFC,
    do_it = 0xFD,
    dont = 0xFE,
    escape = 0xFF,
};
enum Option : std::uint8_t { binary = 0, no_go_ahead = 3, com_port = 44, last_known = 49 };
enum PortSetting : std::uint8_t { baud_rate = 1, data_bits = 2, parity = 3, stop_bits = 4 };

bool is_verb(std::uint8_t byte) { return byte >= will && byte <= dont; }

/// Whether `bytes` are, as far as they go, a negotiation that is followed by another or by text. A frame that is heard
/// from its middle can hold the first three bytes, as a temperature of -5 does.
bool opens_negotiation(ByteView bytes) {
    return bytes[0] == escape && (bytes.size() < 2 || is_verb(bytes[1])) &&
           (bytes.size() < 3 || bytes[2] <= last_known) &&
           (bytes.size() < 4 || bytes[3] == escape || is_text(bytes.subspan(3, 1)));
}

} // namespace

Telnet::Telnet(bool forced) : ours_{will, wont}, theirs_{do_it, dont} {
    if (forced) {
        begin();
    }
}

bool Telnet::sets_format() const { return ours_.enabled[com_port]; }

Bytes Telnet::receive(ByteView bytes) {
    if (mode_ == Mode::raw) {
        return {bytes.begin(), bytes.end()};
    }
    Bytes data;
    append(held_, bytes);
    if (mode_ == Mode::undecided) {
        decide(data);
    }
    if (mode_ == Mode::telnet) {
        for (const std::uint8_t byte : std::exchange(held_, {})) {
            take(byte, data);
        }
    }
    return data;
}

void Telnet::decide(Bytes& data) {
    const auto other = std::ranges::find_if(held_, [](const std::uint8_t& byte) { return !is_text({&byte, 1}); });
    data.assign(held_.begin(), other);
    held_.erase(held_.begin(), other);
    if (held_.empty()) {
        return;
    }
    if (!opens_negotiation(held_)) {
        mode_ = Mode::raw;
        append(data, std::exchange(held_, {}));
    } else if (held_.size() >= 3) {
        begin();
    }
}

void Telnet::begin() {
    mode_ = Mode::telnet;
    ask(ours_, binary);
    ask(theirs_, binary);
    ask(ours_, com_port);
}

void Telnet::take(std::uint8_t byte, Bytes& data) {
    const Expect expected = std::exchange(expect_, Expect::data);
    switch (expected) {
    case Expect::data:
    case Expect::after_return:
        if (byte == escape) {
            expect_ = Expect::command;
        } else if (expected == Expect::data || byte != 0) {
            data.push_back(byte);
            // Outside binary mode, a NUL pads each carriage return. Servers that say nothing of it add none.
            expect_ = byte == '\r' && theirs_.refused[binary] ? Expect::after_return : Expect::data;
        }
        break;
    case Expect::command:
        if (byte == escape) {
            data.push_back(byte);
        } else if (is_verb(byte)) {
            verb_ = byte;
            expect_ = Expect::option;
        } else if (byte == begin_parameters) {
            expect_ = Expect::parameters;
        }
        break;
    case Expect::option:
        negotiate(verb_, byte);
        break;
    case Expect::parameters:
        expect_ = byte == escape ? Expect::parameters_end : Expect::parameters;
        break;
    case Expect::parameters_end:
        expect_ = byte == end_parameters ? Expect::data : Expect::parameters;
        break;
    }
}

/// Only a change is answered, and never the answer to our own request, so that no two sides can go round in circles.
void Telnet::negotiate(std::uint8_t verb, std::uint8_t option) {
    Side& side = verb == do_it || verb == dont ? ours_ : theirs_;
    const bool offered = verb == do_it || verb == will;
    const bool agreed = offered && (option == binary || option == no_go_ahead || option == com_port);
    const bool changed = agreed != side.enabled[option];
    if (!side.asked[option] && (changed || (offered && !agreed))) {
        append(output_, Bytes{escape, agreed ? side.yes : side.no, option});
    }
    side.asked[option] = false;
    side.enabled[option] = agreed;
    side.refused[option] = !offered;
    if (changed && &side == &ours_ && option == com_port) {
        configure();
    }
}

void Telnet::ask(Side& side, std::uint8_t option) {
    side.asked[option] = true;
    append(output_, Bytes{escape, side.yes, option});
}

void Telnet::set_format(const LineFormat& format) {
    if (std::exchange(format_, format) != format) {
        configure();
    }
}

void Telnet::configure() {
    if (!sets_format() || format_.baud == 0) {
        return;
    }
    Bytes rate{baud_rate};
    append_big_endian(rate, format_.baud, 4);
    // The RFC's numbers for none, even and odd.
    constexpr std::array<std::uint8_t, 3> parities{1, 3, 2};
    for (const Bytes& setting :
         {rate, Bytes{data_bits, 8}, Bytes{parity, parities.at(std::to_underlying(format_.parity))},
          Bytes{stop_bits, static_cast<std::uint8_t>(format_.stop_bits)}}) {
        append(output_, Bytes{escape, begin_parameters, com_port});
        append_escaped(setting);
        append(output_, Bytes{escape, end_parameters});
    }
}

void Telnet::send(ByteView bytes) {
    for (const std::uint8_t& byte : bytes) {
        if (spoken()) {
            append_escaped({&byte, 1});
        } else {
            output_.push_back(byte);
        }
        if (byte == '\r' && ours_.refused[binary]) {
            output_.push_back(0);
        }
    }
}

void Telnet::append_escaped(ByteView bytes) {
    for (const std::uint8_t byte : bytes) {
        output_.insert(output_.end(), byte == escape ? 2 : 1, byte);
    }
}

} // namespace protocols
