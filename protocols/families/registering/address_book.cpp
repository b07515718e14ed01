#include "protocols/families/registering/address_book.hpp"

#include <algorithm>

namespace protocols::registering {

AddressBook::AddressBook(const Dialect& dialect, Observer& observer, const DriverSettings& settings)
    : dialect_(dialect), observer_(observer), settings_(settings) {
    open(dialect.first_address);
    for (const Identity& known : settings.known) {
        if (const auto number = parse_address(known.address)) {
            const auto address = static_cast<std::uint8_t>(*number);
            open(address);
            slots_.at(address).unit.recall(known);
        }
    }
}

Slot& AddressBook::open(std::uint8_t address) {
    return slots_.insert_or_assign(address, Slot{address, Unit{dialect_, address, observer_, settings_}}).first->second;
}

bool AddressBook::is_foreign(const Frame& reply) {
    const auto message = dialect_.foreign(reply);
    if (message) {
        observer_.obstacle(*message);
        shared_ = true;
    }
    return message.has_value();
}

void AddressBook::check(std::uint8_t address) {
    if (!slots_.contains(address)) {
        open(address);
    }
}

void AddressBook::note_life(std::uint8_t address, Instant now) {
    check(address);
    Slot& slot = slots_.at(address);
    slot.last_life = now;
    slot.silences = 0;
    if (slot.silent() && !slot.foreign) {
        slot.due = now;
    }
}

bool AddressBook::anyone_answering() const {
    return std::ranges::any_of(slots_, [](const auto& entry) { return entry.second.answering(); });
}

Slot* AddressBook::find(std::string_view serial) {
    const auto found = std::ranges::find_if(
        slots_, [&](const auto& entry) { return entry.second.answering() && entry.second.unit.serial() == serial; });
    return found == slots_.end() ? nullptr : &found->second;
}

bool AddressBook::has_vacancy(Instant now) const {
    return std::ranges::any_of(slots_, [&](const auto& entry) { return entry.second.vacant(now); });
}

void AddressBook::keep_a_spare(Instant now) {
    // An address with no name may only be drowned in noise; opening more would not help.
    const bool checking = std::ranges::any_of(slots_, [](const auto& entry) {
        const Slot& slot = entry.second;
        return slot.unit.serial().empty() && !slot.last_life && slot.silences < tries;
    });
    if (checking || has_vacancy(now)) {
        return;
    }
    for (auto address = dialect_.first_address; address < 0xFF; ++address) {
        if (!slots_.contains(address)) {
            open(address);
            return;
        }
    }
}

Slot* AddressBook::reserve(const std::string& offered, Instant now) {
    // The placeholder comes again from a unit that missed its assignment, which must not use up an address each time.
    auto found = std::ranges::find_if(slots_, [&](const auto& entry) {
        const Slot& slot = entry.second;
        return !offered.empty() &&
               (slot.unit.offered() == offered || (slot.pledged_to == offered && slot.silences >= tries));
    });
    if (found == slots_.end()) {
        found = std::ranges::find_if(slots_, [&](const auto& entry) { return entry.second.vacant(now); });
    }
    if (found == slots_.end()) {
        return nullptr;
    }
    Slot& slot = found->second;
    slot.unit.set_offered(offered);
    slot.stage = Slot::Stage::identity;
    slot.misses = slot.silences = slot.clashes = 0;
    slot.foreign = false;
    slot.pledged_to = offered;
    slot.last_life = now;
    slot.due = mapping::long_ago;
    return &slot;
}

bool AddressBook::claim(Slot& slot) {
    slot.pledged_to.clear();
    for (auto& [address, other] : slots_) {
        if (&other == &slot || other.unit.serial() != slot.unit.serial()) {
            continue;
        }
        if (other.answering()) {
            other.due = mapping::long_ago;
            return false;
        }
        other.unit = Unit{dialect_, address, observer_, settings_};
        other.last_life.reset();
    }
    return true;
}

} // namespace protocols::registering
