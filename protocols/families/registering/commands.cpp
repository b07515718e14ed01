#include "protocols/families/registering/commands.hpp"

namespace protocols::registering {
namespace {

using mapping::Outcome;
using mapping::Result;

/// The reply that holds `point`, passed on to the observer as well.
Task<std::optional<Readings>> read_back(const Dialect* dialect, Channel* channel, Slot* slot, Point point) {
    const Read& read = point.group() == mapping::Group::info ? dialect->identity : dialect->settings.back();
    const Frame request = dialect->reading(slot->address, read.function);
    for (int i = 0; i < tries; ++i) {
        const Answer answer = co_await channel->ask(request, dialect->reply_time);
        auto readings = answer.frames.empty() ? std::nullopt : slot->unit.read(answer.frames.front());
        if (readings) {
            slot->unit.report(*readings);
            co_return readings;
        }
    }
    co_return std::nullopt;
}

Outcome judge_reply(const CommandSpec& spec, const Answer& answer) {
    if (answer.withheld) {
        return {Result::refused, "another master is using the bus"};
    }
    if (spec.whole_bus) {
        return {Result::applied, "sent; the protocol has no reply to it"};
    }
    if (answer.frames.empty()) {
        return {Result::no_answer,
                spec.access == Access::query ? "" : "it may or may not have been carried out, and was not sent again"};
    }
    const Bytes& data = answer.frames.front().data;
    if (spec.access == Access::query) {
        return {Result::applied, to_hex(data)};
    }
    if (data == Bytes{ack}) {
        return {Result::applied};
    }
    return {Result::nack, data == Bytes{nack} ? "the inverter declined" : "the inverter answered " + to_hex(data)};
}

Outcome judge_readback(const Outcome& reply, Point point, const Value& wanted, const Value& after) {
    if (after == wanted) {
        return {Result::applied};
    }
    if (!is_known(after)) {
        return reply.succeeded() ? Outcome{Result::unconfirmed, "acknowledged, but it could not be read back"} : reply;
    }
    const auto reads = "it reads back as " + with_unit(point, after);
    return reply.succeeded() ? Outcome{Result::unconfirmed, "acknowledged, but " + reads}
                             : Outcome{Result::no_answer, reads};
}

/// Another make would take our writes for its own, and may have come to the address since the last poll.
Task<bool> is_alone_at_its_address(const Dialect* dialect, Channel* channel, Slot* slot) {
    const std::string serial = slot->unit.serial();
    const Frame request = dialect->reading(slot->address, dialect->identity.function);
    Answer answer;
    for (int i = 0; i < tries && answer.frames.empty(); ++i) {
        answer = co_await channel->ask(request, dialect->reply_time);
    }
    bool alone = !answer.frames.empty() && slot->unit.read(answer.frames.front()) && slot->unit.serial() == serial;
    if (alone) {
        alone = co_await channel->stays_the_only(answer.frames.front());
    }
    if (!alone) {
        slot->stage = Slot::Stage::identity;
        slot->due = channel->now();
    }
    co_return alone;
}

/// Why the command must not go out; empty if it may.
std::string objection(const Dialect& dialect, AddressBook& book, const Command& command) {
    if (!dialect.has_command(command.spec->name)) {
        return "this protocol has no such command";
    }
    if (command.spec->whole_bus) {
        return book.shared_with_another_make() ? "a device of another make on this bus would obey it too" : "";
    }
    return book.find(command.serial) == nullptr ? "the inverter is not answering" : "";
}

/// `slot` is null for a command to the whole bus.
Task<CommandResult> send(const Dialect* dialect, Channel* channel, Slot* slot, const Command* command) {
    const CommandSpec& spec = *command->spec;
    const auto point = spec.readback();
    CommandResult result{{Result::refused, "the present value could not be read, so nothing was written"}};
    std::optional<Readings> settings = Readings{};
    if (point) {
        settings = co_await read_back(dialect, channel, slot, *point);
        result.before = settings ? value_at(*settings, *point) : Value{};
    }
    if (!settings) {
        co_return result;
    }
    const auto data = dialect->payload != nullptr ? dialect->payload(*command, *settings) : command->data;
    if (!data) {
        result.outcome.detail = data.error();
        co_return result;
    }
    const Frame request{dialect->master, slot != nullptr ? slot->address : std::uint8_t{0}, spec.control, spec.function,
                        *data};
    result.frame = dialect->codec->encode(request);
    if (point && result.before == command->value) {
        result.outcome = {Result::unchanged};
    } else if (command->dry_run) {
        result.outcome = {Result::deferred, "dry run; nothing was written"};
    } else {
        if (slot != nullptr && dialect->look_alike != nullptr) {
            const bool alone = co_await is_alone_at_its_address(dialect, channel, slot);
            if (!alone) {
                result.outcome.detail =
                    "the inverter did not show that it alone holds its address, so nothing was written";
                co_return result;
            }
        }
        // Once only: after a lost ACK a second try could repeat an action, or spend a second EEPROM write.
        const Answer answer = co_await channel->ask(request, dialect->reply_time, !spec.whole_bus);
        result.outcome = judge_reply(spec, answer);
        if (point && !answer.withheld && result.outcome.result != Result::nack) {
            settings = co_await read_back(dialect, channel, slot, *point);
            const Value after = settings ? value_at(*settings, *point) : Value{};
            result.outcome = judge_readback(result.outcome, *point, command->value, after);
        }
    }
    co_return result;
}

} // namespace

Task<CommandResult> carry_out(const Dialect* dialect, Channel* channel, AddressBook* book, const Command* command) {
    const std::string reason = objection(*dialect, *book, *command);
    CommandResult result{{Result::refused, reason}};
    if (reason.empty()) {
        Slot* slot = command->spec->whole_bus ? nullptr : book->find(command->serial);
        result = co_await send(dialect, channel, slot, command);
    }
    co_return result;
}

} // namespace protocols::registering
