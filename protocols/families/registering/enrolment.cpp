#include "protocols/families/registering/enrolment.hpp"

#include <algorithm>

namespace protocols::registering {
namespace {

/// Calling for newcomers: briskly on an idle bus, and in about a twentieth of the time on a working one.
constexpr Duration idle_call_period = 2s;
constexpr Duration busy_call_period = 10s;
/// Any back-off has parted its inverters long before this many calls in a row have brought nothing but garble.
constexpr int hopeless_calls = 20;
/// A unit that restarts is given a later address, and leaves a hole.
constexpr int holes = 2;
/// By then the slowest logger would have been heard.
constexpr Duration free_for_long = slowest_logger + 1min;

} // namespace

Enrolment::Enrolment(const Dialect& dialect, Channel& channel, Observer& observer, AddressBook& book,
                     const Answer& sighted)
    : dialect_(dialect), channel_(channel), observer_(observer), book_(book), began_(channel.now()), call_due_(began_),
      looked_at_(began_ + 1s), contested_(sighted.garbled) {
    consider(sighted.frames);
}

void Enrolment::consider(const std::vector<Frame>& replies) {
    for (const Frame& reply : replies) {
        if (reply.control == dialect_.read_control && reply.source >= 1 && reply.source < 0xFF) {
            book_.note_life(static_cast<std::uint8_t>(reply.source), channel_.now());
        } else if (!book_.is_foreign(reply) && dialect_.is_offer(reply) && offer_.empty()) {
            append(offer_, dialect_.serial_in(reply.data));
            quiet_calls_ = 0;
        }
    }
}

void Enrolment::call_again() {
    quiet_calls_ = 0;
    call_due_ = channel_.now();
}

/// An offer that we could not answer would make its sender back off.
Instant Enrolment::call_due() const {
    if (!book_.has_vacancy(channel_.now())) {
        return mapping::never;
    }
    return offer_.empty() ? call_due_ : mapping::long_ago;
}

std::optional<std::uint8_t> Enrolment::next_look() const {
    const auto open = [this](int address) {
        const auto number = static_cast<std::uint8_t>(address);
        return address < 0xFF && !looked_.contains(number) && !book_.slots().contains(number);
    };
    for (const auto& [address, slot] : book_.slots()) {
        for (int next = address + 1; slot.answering() && next <= address + 1 + holes; ++next) {
            if (open(next)) {
                return static_cast<std::uint8_t>(next);
            }
        }
    }
    const auto likely = std::ranges::find_if(dialect_.likely_addresses, open);
    return likely == dialect_.likely_addresses.end() ? std::nullopt : std::optional{*likely};
}

Instant Enrolment::due() const { return std::min(call_due(), look_due()); }

/// A unit that has been removed, or that never lets go of an address, is reached in no other way.
bool Enrolment::last_resort() const {
    return dialect_.reregister_as_last_resort && !reregistered_ && channel_.traffic().frames_heard == 0 &&
           channel_.now() - began_ > free_for_long;
}

Task<> Enrolment::step() {
    if (look_due() < call_due()) {
        co_await look(next_look().value_or(0));
    } else if (last_resort()) {
        reregistered_ = true;
        const Frame request = dialect_.broadcast(Registering::reregister);
        co_await channel_.gather(request, {});
    } else {
        if (offer_.empty()) {
            co_await call();
        }
        co_await assign();
    }
}

Task<> Enrolment::look(std::uint8_t address) {
    const Frame request = dialect_.reading(address, dialect_.identity.function);
    const Answer answer = co_await channel_.ask(request, dialect_.reply_time, false);
    line_is_quiet_ = !answer.garbled;
    looked_.insert(address);
    looked_at_ = channel_.now();
    consider(answer.frames);
    if (answer.garbled) {
        book_.check(address);
    }
}

Task<> Enrolment::call() {
    const Frame query = dialect_.broadcast(Registering::query);
    const Answer offers = co_await channel_.gather(query, dialect_.reply_time);
    line_is_quiet_ = !offers.garbled;
    // A late reply may show that an address is taken after all.
    consider(channel_.take_late());
    consider(offers.frames);
    // A device that is not ours offers itself at every call, and is no reason to hurry.
    quiet_calls_ = offers.garbled || !offer_.empty() ? 0 : std::min(quiet_calls_ + 1, thorough_calls());
    contested_ = quiet_calls_ < thorough_calls() && (contested_ || offers.garbled || offers.frames.size() > 1);
    garbled_calls_ = offers.garbled && offers.frames.empty() ? std::min(garbled_calls_ + 1, hopeless_calls) : 0;
    const bool hopeless = garbled_calls_ == hopeless_calls;
    if (hopeless) {
        observer_.obstacle("every call for new inverters is answered with garble; either several answer at once and "
                           "must be switched on one at a time, or the line is noisy");
    }
    const Duration period = book_.anyone_answering() ? busy_call_period : idle_call_period;
    call_due_ = channel_.now() + (quiet_calls_ < thorough_calls() && !hopeless ? Duration{} : period);
}

Task<> Enrolment::assign() {
    const Slot* slot = offer_.empty() ? nullptr : book_.reserve(text_field(offer_), channel_.now());
    if (slot == nullptr) {
        co_return;
    }
    const Frame assignment = dialect_.assignment(std::exchange(offer_, {}), slot->address);
    // Whether it took is for the identity query to show; the confirmation may be lost either way.
    co_await channel_.ask(assignment, dialect_.reply_time);
    // Any offer that came meanwhile was made before this assignment, and would take the address from its holder.
    std::vector<Frame> late = channel_.take_late();
    std::erase_if(late, [this](const Frame& reply) { return dialect_.is_offer(reply); });
    consider(late);
    call_again();
}

bool Enrolment::searched() const { return contested_ || !book_.anyone_answering() ? swept() : quiet_calls_ >= 2; }

bool Enrolment::on_a_trail() const {
    // On a noisy line no address can be shown to be free, and no call is ever made.
    const bool calling = line_is_quiet_ || garbled_calls_ > 0;
    return calling && (!offer_.empty() || (contested_ && garbled_calls_ < hopeless_calls));
}

double Enrolment::fraction() const { return std::min(1.0, static_cast<double>(quiet_calls_) / thorough_calls()); }

} // namespace protocols::registering
