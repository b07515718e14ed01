#include "protocols/families/registering/dialect.hpp"

#include "protocols/families/registering/driver.hpp"
#include "protocols/families/registering/interpreter.hpp"

#include <algorithm>

namespace protocols::registering {
namespace {

/// Finds a unit that is waiting for an address, or one that still has a likely one. The call comes last, since an offer
/// that is not answered soon makes its sender back off.
Task<Answer> probe(const Dialect* dialect, Channel* channel, int round) {
    const ByteView likely = dialect->likely_addresses;
    // The other protocols are waiting for their turn. A reply that takes longer is still heard, as a late one.
    const Duration reply_time = std::min<Duration>(dialect->reply_time, 1s);
    bool noisy = false;
    // Dawn is not to wait for a long list, so it has every fourth round.
    for (const std::uint8_t address : round % 4 == 1 ? likely : likely.first(dialect->first_looks)) {
        const Frame read = dialect->reading(address, dialect->identity.function);
        const Answer registered = co_await channel->ask(read, reply_time, false);
        if (!registered.frames.empty()) {
            co_return registered;
        }
        noisy = noisy || registered.garbled;
    }
    const Frame query = dialect->broadcast(Registering::query);
    // Garble in an earlier round may have been offers that came late, whose senders are now sitting calls out.
    const bool insist = round > 0 && !noisy && channel->traffic().garbage > 0;
    Answer offers;
    for (int calls = insist ? dialect->longest_back_off + 3 : 1; calls > 0 && !offers.anything(); --calls) {
        offers = co_await channel->gather(query, reply_time);
    }
    if (noisy && !offers.anything()) {
        // Garble from an address, and none for the call, is several units that share it.
        const Frame read = dialect->reading(dialect->first_address, dialect->identity.function);
        const Answer again = co_await channel->ask(read, reply_time, false);
        co_return again;
    }
    // Garble that comes only when we ask for offers is several units at once.
    offers.garbled = offers.garbled && !noisy;
    co_return offers;
}

} // namespace

std::optional<std::uint16_t> parse_address(std::string_view text) { return address_within(text, 1, 254); }

Frame Dialect::assignment(ByteView offer, std::uint8_t address) const {
    Frame frame{assigner, 0, register_control, function_of(Registering::assign), {offer.begin(), offer.end()}};
    frame.data.push_back(address);
    return frame;
}

bool Dialect::is_offer(const Frame& reply) const {
    // An assignment has no room for the longest data and an address.
    return reply.control == register_control && reply.function == (query_function ^ reply_mask) &&
           !reply.data.empty() && reply.data.size() < 0xFF;
}

std::optional<std::string> Dialect::foreign(const Frame& reply) const {
    const std::string message = look_alike != nullptr ? look_alike(reply) : "";
    return message.empty() ? std::nullopt : std::optional{message};
}

std::uint8_t Dialect::request_function(const Frame& reply) const {
    const std::uint8_t function = reply.source == aside_source ? reply.function : reply.function ^ reply_mask;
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
        reregister_command(),
    };
}

CommandSpec Dialect::reregister_command() const {
    return {"reregister",
            Access::owner,
            register_control,
            function_of(Registering::reregister),
            {},
            "makes every inverter on the bus ask for an address again",
            true};
}

bool Dialect::has_command(std::string_view command) const {
    return std::ranges::count(commands, command, &CommandSpec::name) != 0;
}

Protocol protocol_for(const Dialect& dialect) {
    std::vector<std::string> silent_causes{
        "an inverter that has an address from another program stays silent until 10 minutes after that last asked it"};
    if (dialect.has_command("reconnect")) {
        silent_causes.emplace_back("one that was removed from the bus needs pvgate set PORT reconnect --protocol NAME");
    }
    return Protocol{
        .name = std::string{dialect.name},
        .codec = dialect.codec,
        .timing = timing,
        .parse_address = parse_address,
        .commands = dialect.commands,
        .silent_causes = silent_causes,
        .probe = [&dialect](Channel& channel, int round) { return probe(&dialect, &channel, round); },
        .make_driver =
            [&dialect](Channel& channel, Observer& observer, const DriverSettings& settings) {
                return make_driver(dialect, channel, observer, settings);
            },
        .make_interpreter =
            [&dialect](Observer& observer, const DriverSettings& settings) {
                return make_interpreter(dialect, observer, settings);
            },
        // At dusk real units answer with no data.
        .error_reply =
            [](Frame reply, unsigned /*variant*/) {
                reply.data.clear();
                return reply;
            },
    };
}

} // namespace protocols::registering
