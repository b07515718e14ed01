#include "protocols/registration/driver.hpp"

#include "protocols/registration/commands.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <set>

namespace protocols::registration {
namespace {

/// Looking for newcomers and sleepers: briskly on an idle bus, and in about a twentieth of the time on a working one.
constexpr Duration idle_query_period = 2s;
constexpr Duration busy_query_period = 10s;
constexpr Duration idle_probe_period = 3s;
constexpr Duration busy_probe_period = 30s;
constexpr Duration keep_alive = registration_life / 3;
constexpr Duration settings_period = 5min;
constexpr Duration settings_retry = 2s;
constexpr int garbles_before_notice = 6;
/// Any back-off has parted its inverters long before this many queries in a row have brought nothing but garble.
constexpr int hopeless_queries = 20;

class RegisteringDriver : public Driver {
public:
    RegisteringDriver(const Dialect& dialect, Channel& channel, Observer& observer, DriverSettings settings)
        : dialect_(dialect), channel_(channel), observer_(observer), settings_(std::move(settings)),
          book_(dialect, observer, settings_),
          // Twice, since nothing confirms it and the addresses are taken to be free afterwards.
          reregistrations_(dialect.reregister_at_start ? 2 : 0), query_due_(channel.now()) {
        for (auto& [address, slot] : book_.slots()) {
            slot.due = channel.now() + (slot.silent() ? idle_probe_period : Duration{});
        }
    }

    [[nodiscard]] Instant next_due() const override {
        return reregistrations_ > 0 ? mapping::long_ago : next_job().due;
    }

    Task<> step() override {
        const Job job = next_job();
        if (reregistrations_ > 0) {
            --reregistrations_;
            const Frame request = dialect_.broadcast(Registering::reregister);
            co_await channel_.gather(request, {});
        } else if (job.address == 0) {
            co_await enrol();
        } else if (job.settings) {
            co_await read_settings(&book_.slots().at(job.address));
        } else {
            co_await poll(&book_.slots().at(job.address));
        }
        book_.keep_a_spare(channel_.now());
    }

    Task<CommandResult> execute(Command command) override {
        Slot* slot = command.spec->whole_bus ? nullptr : book_.find(command.serial);
        CommandResult result{{mapping::Result::refused, "the inverter is not answering"}};
        if (slot != nullptr || command.spec->whole_bus) {
            result = co_await carry_out(&dialect_, &channel_, slot, &command);
        }
        if (command.spec->whole_bus && result.outcome.succeeded()) {
            // Inverters are now waiting for an address.
            quiet_queries_ = 0;
            query_due_ = channel_.now();
        }
        co_return result;
    }

    [[nodiscard]] Progress progress() const override {
        const auto all = [&](auto test) {
            return std::ranges::all_of(book_.slots(),
                                       [&](const auto& entry) { return entry.second.silent() || test(entry.second); });
        };
        const bool introduced = all([](const Slot& slot) { return slot.live_read; });
        return {.searched =
                    introduced && quiet_queries_ >= (contested_ || !anyone_answering() ? thorough_queries() : 2),
                .swept = introduced && quiet_queries_ >= thorough_queries(),
                .live_read = introduced,
                .all_read = all([](const Slot& slot) { return slot.settings_tried; }),
                .fraction = std::min(1.0, static_cast<double>(quiet_queries_) / thorough_queries())};
    }

    [[nodiscard]] bool anyone_answering() const override {
        return std::ranges::any_of(book_.slots(), [](const auto& entry) { return entry.second.answering(); });
    }

private:
    /// Address 0 stands for the off-line query.
    struct Job {
        Instant due;
        std::uint8_t address = 0;
        bool settings = false;
    };

    [[nodiscard]] int thorough_queries() const { return dialect_.longest_back_off + tries; }

    [[nodiscard]] Job next_job() const {
        // An offer that we could not answer would make its sender back off.
        Job first{book_.has_vacancy(channel_.now()) ? query_due_ : mapping::never};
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

    Task<> enrol() {
        const Frame query = dialect_.broadcast(Registering::query);
        const Answer offers = co_await channel_.gather(query, reply_time);
        quiet_queries_ = offers.anything() ? 0 : std::min(quiet_queries_ + 1, thorough_queries());
        contested_ = quiet_queries_ < thorough_queries() && (contested_ || offers.garbled || offers.frames.size() > 1);
        const bool only_garble = offers.garbled && offers.frames.empty();
        garbled_queries_ = only_garble ? std::min(garbled_queries_ + 1, hopeless_queries) : 0;
        const bool hopeless = garbled_queries_ == hopeless_queries;
        if (hopeless) {
            say_once("every call for new inverters is answered with garble; either the line is noisy, or several "
                     "answer at once and must be switched on one at a time");
        }
        const Duration period = anyone_answering() ? busy_query_period : idle_query_period;
        query_due_ = channel_.now() + (quiet_queries_ < thorough_queries() && !hopeless ? Duration{} : period);
        if (offers.frames.empty()) {
            co_return;
        }

        const Bytes& offer = offers.frames.front().data;
        Slot* slot = offer.empty() || offer.size() == 0xFF ? nullptr : book_.reserve(text_field(offer), channel_.now());
        if (slot == nullptr) {
            co_return;
        }
        const Frame assignment = dialect_.assignment(offer, slot->address);
        // Whether it took is for the identity query to show; the confirmation may be lost either way.
        co_await channel_.ask(assignment, reply_time);
        if (text_field(offer) == dialect_.placeholder) {
            alike_[slot->address] = 0;
        }
    }

    Task<> poll(Slot* slot) {
        Read read = slot->stage == Slot::Stage::live ? dialect_.live : dialect_.identity;
        if (slot->stage == Slot::Stage::description) {
            read = dialect_.description.value_or(read);
        }
        const Frame request = dialect_.reading(slot->address, read.function);
        const Instant began = channel_.now();
        Answer answer = co_await channel_.ask(request, reply_time, slot->last_life && !slot->silent());
        slot->silences = answer.anything() ? 0 : std::min(slot->silences + 1, tries);
        // Garble at an address that was never given out or named is more likely noise than an inverter.
        if (!answer.frames.empty() || (answer.garbled && slot->last_life)) {
            slot->last_life = channel_.now();
        }
        const auto readings = understand(*slot, answer);
        if (!readings) {
            miss(*slot, answer);
        } else if (slot->stage != Slot::Stage::identity || book_.claim(*slot)) {
            alike_.erase(slot->address);
            advance(*slot, *readings, began);
        } else {
            doubt(*slot);
        }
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
            say_once(fmt::format("two inverters give the serial number {}; the one at address {} is ignored",
                                 slot.unit.serial(), slot.address));
        }
    }

    void advance(Slot& slot, const Readings& readings, Instant began) {
        slot.misses = 0;
        slot.unit.report(readings);
        if (slot.stage == Slot::Stage::live) {
            slot.due = began + std::min(settings_.interval, keep_alive);
            slot.live_read = true;
            if (slot.settings_due == mapping::never) {
                slot.settings_due = began;
            }
            return;
        }
        slot.stage =
            slot.stage == Slot::Stage::identity && dialect_.description ? Slot::Stage::description : Slot::Stage::live;
        slot.due = mapping::long_ago;
        slot.settings_due = mapping::never;
    }

    void miss(Slot& slot, const Answer& answer) {
        slot.misses = std::min(slot.misses + 1, tries);
        slot.due = channel_.now();
        if (const auto alike = alike_.find(slot.address);
            alike != alike_.end() && answer.garbled && ++alike->second == garbles_before_notice) {
            say_once(fmt::format("several inverters seem to have registered as {} and answer at once; they cannot be "
                                 "told apart, so give each a bus of its own",
                                 dialect_.placeholder));
        }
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
        Answer answer = co_await channel_.ask(request, reply_time);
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

    void say_once(const std::string& message) {
        if (said_.insert(message).second) {
            observer_.notice(message);
        }
    }

    const Dialect& dialect_;
    Channel& channel_;
    Observer& observer_;
    DriverSettings settings_;
    AddressBook book_;
    int reregistrations_;
    Instant query_due_;
    int quiet_queries_ = 0;
    int garbled_queries_ = 0;
    bool contested_ = false;            ///< offers have collided, so someone may be backing off
    std::map<std::uint8_t, int> alike_; ///< garbled replies from an address that was given to the placeholder
    std::set<std::string> said_;
};

} // namespace

std::unique_ptr<Driver> make_driver(const Dialect& dialect, Channel& channel, Observer& observer,
                                    const DriverSettings& settings) {
    return std::make_unique<RegisteringDriver>(dialect, channel, observer, settings);
}

} // namespace protocols::registration
