// Who holds which address, and which address is safe to give out.
#pragma once

#include "protocols/families/registering/unit.hpp"

namespace protocols::registering {

/// The documents give a request three tries.
inline constexpr int tries = 3;

struct Slot {
    enum class Stage : std::uint8_t { identity, description, live };

    std::uint8_t address;
    Unit unit;
    Stage stage = Stage::identity;
    int misses = 0;                     ///< requests in a row with no usable reply
    int silences = 0;                   ///< requests in a row with no byte at all
    std::optional<Instant> last_life{}; ///< the last sign, however garbled, that someone holds the address
    std::string pledged_to{};           ///< the offer that it was sent to, until an inverter has named itself here
    int clashes = 0;                    ///< identity requests in a row that more than one unit seemed to answer
    bool foreign = false;               ///< held by a device of another make
    Instant due = mapping::long_ago;
    bool live_read = false;
    std::size_t next_setting = 0;
    int setting_failures = 0;
    bool settings_tried = false;
    Instant settings_due = mapping::never;

    [[nodiscard]] bool silent() const { return misses >= tries; }
    [[nodiscard]] bool answering() const { return stage == Stage::live && !silent(); }
    /// Nobody can be holding this address, and no inverter that we can tell by its offer has a claim on it.
    [[nodiscard]] bool vacant(Instant now) const {
        return silences >= tries && unit.offered().empty() && (!last_life || now - *last_life > registration_life);
    }
};

class AddressBook {
public:
    AddressBook(const Dialect& dialect, Observer& observer, const DriverSettings& settings);

    [[nodiscard]] std::map<std::uint8_t, Slot>& slots() { return slots_; }
    [[nodiscard]] const std::map<std::uint8_t, Slot>& slots() const { return slots_; }
    /// The slot in which this inverter is answering.
    Slot* find(std::string_view serial);

    [[nodiscard]] bool anyone_answering() const;

    /// Whether this reply is another make's. If so, the observer is told, and the bus counts as shared from now on.
    bool is_foreign(const Frame& reply);
    [[nodiscard]] bool shared_with_another_make() const { return shared_; }

    /// Has the address polled, if it is not already.
    void check(std::uint8_t address);
    /// Somebody has answered from this address.
    void note_life(std::uint8_t address, Instant now);
    /// Sees to it that an address is vacant, or being checked for that.
    void keep_a_spare(Instant now);
    [[nodiscard]] bool has_vacancy(Instant now) const;
    /// The address for this offer. It counts as taken from now on, whether or not the assignment is confirmed.
    Slot* reserve(const std::string& offered, Instant now);
    /// The inverter in `slot` has left any other address. False if it still counts as answering at one, which is
    /// then polled at once.
    bool claim(Slot& slot);

private:
    Slot& open(std::uint8_t address);

    const Dialect& dialect_;
    Observer& observer_;
    const DriverSettings& settings_;
    std::map<std::uint8_t, Slot> slots_;
    bool shared_ = false;
};

} // namespace protocols::registering
