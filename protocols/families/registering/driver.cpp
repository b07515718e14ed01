#include "protocols/families/registering/driver.hpp"

#include "protocols/families/registering/commands.hpp"
#include "protocols/families/registering/enrolment.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace protocols::registering {
namespace {

/// Looking for sleepers: briskly on an idle bus, and seldom on a working one.
constexpr Duration idle_probe_period = 3s;
constexpr Duration busy_probe_period = 30s;
constexpr Duration keep_alive = registration_life / 3;
constexpr Duration settings_period = 5min;
constexpr Duration settings_retry = 2s;
constexpr int clashes_before_notice = 6;

class RegisteringDriver : public Driver {
public:
    RegisteringDriver(const Dialect& dialect, Channel& channel, Observer& observer, DriverSettings settings)
        : dialect_(dialect), channel_(channel), observer_(observer), settings_(std::move(settings)),
          book_(dialect, observer, settings_), enrolment_(dialect, channel, observer, book_, settings_.sighted) {
        for (auto& [address, slot] : book_.slots()) {
            slot.due = slot.last_life ? mapping::long_ago : channel.now();
        }
    }

    [[nodiscard]] Instant next_due() const override { return next_job().due; }

    Task<> step() override {
        const Job job = next_job();
        if (job.address == 0) {
            co_await enrolment_.step();
        } else if (job.settings) {
            co_await read_settings(&book_.slots().at(job.address));
        } else {
            co_await poll(&book_.slots().at(job.address));
        }
        enrolment_.consider(channel_.take_late());
        book_.keep_a_spare(channel_.now());
    }

    Task<CommandResult> execute(Command command) override {
        const CommandResult result = co_await carry_out(&dialect_, &channel_, &book_, &command);
        if (command.spec->whole_bus && result.outcome.succeeded()) {
            enrolment_.call_again();
        }
        co_return result;
    }

    [[nodiscard]] Progress progress() const override {
        const auto all = [&](auto test) {
            return std::ranges::all_of(book_.slots(),
                                       [&](const auto& entry) { return entry.second.silent() || test(entry.second); });
        };
        const bool clashing = std::ranges::any_of(book_.slots(), [](const auto& entry) {
            return entry.second.clashes > 1 && entry.second.clashes < clashes_before_notice;
        });
        const bool introduced = !clashing && all([](const Slot& slot) { return slot.live_read; });
        return {.searched = introduced && enrolment_.searched(),
                .swept = introduced && enrolment_.swept(),
                .live_read = introduced,
                .all_read = all([](const Slot& slot) { return slot.settings_tried; }),
                .fraction = enrolment_.fraction(),
                .lead = clashing || enrolment_.on_a_trail() ||
                        !all([](const Slot& slot) { return slot.live_read || !slot.last_life; })};
    }

    [[nodiscard]] bool anyone_answering() const override { return book_.anyone_answering(); }

private:
    /// Address 0 stands for the search for other units.
    struct Job {
        Instant due;
        std::uint8_t address = 0;
        bool settings = false;
    };

    [[nodiscard]] Job next_job() const {
        Job first{enrolment_.due()};
        for (const auto& [address, slot] : book_.slots()) {
            if (slot.due < first.due) {
                first = {slot.due, address};
            }
            if (slot.answering() && slot.settings_due < first.due) {
                first = {slot.settings_due, address, true};
            }
        }
        return first;
    }

    Task<> poll(Slot* slot) {
        Read read = slot->stage == Slot::Stage::live ? dialect_.live : dialect_.identity;
        if (slot->stage == Slot::Stage::description) {
            read = dialect_.description.value_or(read);
        }
        const Frame request = dialect_.reading(slot->address, read.function);
        const Instant began = channel_.now();
        const bool expected = slot->last_life && !slot->silent();
        Answer answer = co_await channel_.ask(request, dialect_.reply_time, expected);
        if (slot->stage == Slot::Stage::identity && !dialect_.placeholder.empty() && !answer.frames.empty()) {
            // Units that registered alike may answer one after the other. The next request could not go sooner anyway.
            const bool alone = co_await channel_.stays_the_only(answer.frames.front());
            answer = alone ? answer : Answer{.frames = {}, .garbled = true};
        }
        if (answer.withheld) {
            co_return;
        }
        slot->silences = answer.anything() ? 0 : std::min(slot->silences + 1, tries);
        // Garble at an address that was never given out or named is more likely noise than an inverter.
        if (!answer.frames.empty() || (answer.garbled && slot->last_life)) {
            slot->last_life = channel_.now();
        }
        note_clash(*slot, answer);
        slot->foreign = !answer.frames.empty() && book_.is_foreign(answer.frames.front());
        if (slot->foreign) {
            shun(*slot);
            co_return;
        }
        const auto readings = understand(*slot, answer);
        if (!readings) {
            miss(*slot);
        } else if (slot->stage != Slot::Stage::identity || book_.claim(*slot)) {
            advance(*slot, *readings, began);
        } else {
            doubt(*slot);
        }
    }

    /// Garble for every identity request, on a line that is otherwise quiet, is several units at one address.
    void note_clash(Slot& slot, const Answer& answer) {
        const bool clash = slot.stage == Slot::Stage::identity && answer.garbled && answer.frames.empty();
        slot.clashes = clash ? std::min(slot.clashes + 1, clashes_before_notice) : 0;
        if (slot.clashes < clashes_before_notice || !enrolment_.line_is_quiet()) {
            return;
        }
        slot.last_life = channel_.now();
        const std::string cause = dialect_.placeholder.empty()
                                      ? std::string{"have been given the same address"}
                                      : fmt::format("have registered as {}", dialect_.placeholder);
        observer_.obstacle(fmt::format("several inverters answer alike at address {}: they seem to {}, and cannot be "
                                       "told apart; give each a bus of its own",
                                       slot.address, cause));
    }

    /// Left alone for longer than its address lasts, it is free to register with its own logger.
    void shun(Slot& slot) {
        slot.stage = Slot::Stage::identity;
        slot.misses = tries;
        slot.due = channel_.now() + registration_life + 1min;
    }

    std::optional<Readings> understand(Slot& slot, Answer& answer) {
        auto readings = answer.frames.empty() ? std::nullopt : slot.unit.read(answer.frames.front());
        if (!readings && !answer.frames.empty()) {
            channel_.reject(Rejection::malformed);
            answer = {{}, true};
        }
        if (!slot.silent()) {
            slot.unit.count(answer);
        }
        return readings;
    }

    /// The inverter may have moved here a moment ago, so its old address is given the time to fall silent.
    void doubt(Slot& slot) {
        slot.misses = std::min(slot.misses + 1, tries);
        slot.due = channel_.now() + (slot.silent() ? busy_probe_period : idle_probe_period);
        if (slot.silent()) {
            observer_.notice(fmt::format("two inverters give the serial number {}; the one at address {} is ignored",
                                         slot.unit.serial(), slot.address));
        }
    }

    void advance(Slot& slot, const Readings& readings, Instant began) {
        slot.misses = 0;
        slot.unit.report(readings);
        if (slot.stage == Slot::Stage::live) {
            slot.due = began + std::min(settings_.interval, keep_alive);
            slot.live_read = true;
            if (dialect_.settings.empty()) {
                slot.settings_tried = true;
            } else if (slot.settings_due == mapping::never) {
                slot.settings_due = began;
            }
            return;
        }
        slot.stage =
            slot.stage == Slot::Stage::identity && dialect_.description ? Slot::Stage::description : Slot::Stage::live;
        slot.due = mapping::long_ago;
        slot.settings_due = mapping::never;
    }

    void miss(Slot& slot) {
        slot.misses = std::min(slot.misses + 1, tries);
        slot.due = channel_.now();
        if (!slot.silent()) {
            return;
        }
        if (slot.stage == Slot::Stage::description) {
            // The live reply's length may still tell its layout.
            slot.stage = Slot::Stage::live;
            slot.misses = 0;
            return;
        }
        // Whoever answers here next must say who it is.
        slot.stage = Slot::Stage::identity;
        const bool expected = !slot.unit.serial().empty() || !slot.vacant(channel_.now()) ||
                              (slot.address == dialect_.first_address && !anyone_answering());
        slot.due = channel_.now() + (expected ? probe_period(slot) : keep_alive);
    }

    /// Beside working inverters, one that has only just fallen silent is looked for sooner than one long gone.
    [[nodiscard]] Duration probe_period(const Slot& slot) const {
        const Duration gone_for = channel_.now() - slot.last_life.value_or(mapping::long_ago);
        return anyone_answering() ? std::clamp(gone_for / 2, idle_probe_period, busy_probe_period) : idle_probe_period;
    }

    /// Free to fail: some models never give a sound reply.
    Task<> read_settings(Slot* slot) {
        const Frame request = dialect_.reading(slot->address, dialect_.settings.at(slot->next_setting).function);
        Answer answer = co_await channel_.ask(request, dialect_.reply_time);
        const auto readings = understand(*slot, answer);
        if (readings) {
            slot->unit.report(*readings);
            slot->next_setting = (slot->next_setting + 1) % dialect_.settings.size();
            slot->setting_failures = 0;
        } else {
            slot->setting_failures = std::min(slot->setting_failures + 1, tries);
        }
        const bool over = readings ? slot->next_setting == 0 : slot->setting_failures == tries;
        slot->settings_tried = slot->settings_tried || over;
        slot->settings_due = channel_.now() + (over ? settings_period : settings_retry * slot->setting_failures);
    }

    const Dialect& dialect_;
    Channel& channel_;
    Observer& observer_;
    DriverSettings settings_;
    AddressBook book_;
    Enrolment enrolment_;
};

} // namespace

std::unique_ptr<Driver> make_driver(const Dialect& dialect, Channel& channel, Observer& observer,
                                    const DriverSettings& settings) {
    return std::make_unique<RegisteringDriver>(dialect, channel, observer, settings);
}

} // namespace protocols::registering
