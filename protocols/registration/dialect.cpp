#include "protocols/registration/dialect.hpp"

#include "mapping/core/text.hpp"
#include "protocols/registration/driver.hpp"
#include "protocols/registration/interpreter.hpp"

namespace protocols::registration {
namespace {

/// Finds a unit that is waiting for an address, or one that still has the address that we or most others give first.
Task<bool> probe(const Dialect* dialect, Channel* channel) {
    bool noisy = false;
    for (const std::uint8_t address : dialect->usual_addresses) {
        const Frame read = dialect->reading(address, dialect->identity.function);
        const Answer registered = co_await channel->ask(read, reply_time, false);
        if (!registered.frames.empty()) {
            co_return true;
        }
        noisy = noisy || registered.garbled;
    }
    const Frame query = dialect->broadcast(Registering::query);
    const Answer offers = co_await channel->gather(query, reply_time);
    // Garble that comes only when we ask for offers is several units at once.
    co_return !offers.frames.empty() || (offers.garbled && !noisy);
}

} // namespace

std::optional<std::uint16_t> parse_address(std::string_view text) {
    const auto number = mapping::parse_integer(text).value_or(0);
    return number >= 1 && number <= 254 ? std::optional{static_cast<std::uint16_t>(number)} : std::nullopt;
}

Frame Dialect::assignment(ByteView offer, std::uint8_t address) const {
    Frame frame{assigner, 0, register_control, function_of(Registering::assign), {offer.begin(), offer.end()}};
    frame.data.push_back(address);
    return frame;
}

std::uint8_t Dialect::request_function(const Frame& reply) const {
    const std::uint8_t function = reply.function ^ reply_mask;
    // The JFY document confirms a removal with the code that would answer a reconnect, which has no reply.
    const bool removal = reply.control == register_control && function == function_of(Registering::reconnect);
    return removal ? function_of(Registering::remove) : function;
}

std::optional<Rejection> Dialect::mismatch(const Frame& request, const Frame& reply) const {
    if (is_request(reply)) {
        return Rejection::foreign;
    }
    if (reply.control != request.control || request_function(reply) != request.function) {
        return Rejection::unexpected;
    }
    // Real units put all sorts of addresses on an offer and its confirmation.
    if (request.destination != 0 && reply.source != request.destination) {
        return Rejection::foreign;
    }
    return std::nullopt;
}

std::vector<CommandSpec> Dialect::register_commands() const {
    return {
        {"remove",
         Access::installer,
         register_control,
         function_of(Registering::remove),
         {},
         "stored in the inverter, which then answers nothing until reconnect"},
        {"reconnect",
         Access::owner,
         register_control,
         function_of(Registering::reconnect),
         {},
         "brings removed inverters back",
         true},
        {"reregister",
         Access::owner,
         register_control,
         function_of(Registering::reregister),
         {},
         "makes every inverter on the bus ask for an address again",
         true},
    };
}

Protocol protocol_for(const Dialect& dialect) {
    return Protocol{
        .name = std::string{dialect.name},
        .codec = dialect.codec,
        .timing = timing,
        .listen_first = true,
        .parse_address = parse_address,
        .commands = dialect.commands,
        .probe = [&dialect](Channel& channel) { return probe(&dialect, &channel); },
        .make_driver =
            [&dialect](Channel& channel, Observer& observer, const DriverSettings& settings) {
                return make_driver(dialect, channel, observer, settings);
            },
        .make_interpreter =
            [&dialect](Observer& observer, const DriverSettings& settings) {
                return make_interpreter(dialect, observer, settings);
            },
    };
}

} // namespace protocols::registration
