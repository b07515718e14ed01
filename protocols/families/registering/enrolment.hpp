// Finds the units that have no slot yet: those that wait for an address, and those that got one from somebody else.
#pragma once

#include "protocols/families/registering/address_book.hpp"

#include <set>

namespace protocols::registering {

class Enrolment {
public:
    /// `sighted` is what detection has heard just before.
    Enrolment(const Dialect& dialect, Channel& channel, Observer& observer, AddressBook& book, const Answer& sighted);

    [[nodiscard]] Instant due() const;
    /// One call for new units with its assignment, or one look at an address.
    Task<> step();
    /// Takes note of replies that came outside their exchange.
    void consider(const std::vector<Frame>& replies);
    /// Units may be waiting for an address now.
    void call_again();

    /// Those that show themselves have been given an address.
    [[nodiscard]] bool searched() const;
    /// So have those that sat calls out, and the likely addresses have been looked at.
    [[nodiscard]] bool swept() const { return quiet_calls_ >= thorough_calls() && !next_look(); }
    [[nodiscard]] double fraction() const;
    /// A unit has offered itself, and may be sitting calls out.
    [[nodiscard]] bool on_a_trail() const;
    /// Whether silence is to be had: garble does not follow every request.
    [[nodiscard]] bool line_is_quiet() const { return line_is_quiet_; }

private:
    [[nodiscard]] int thorough_calls() const { return dialect_.longest_back_off + tries; }
    [[nodiscard]] std::optional<std::uint8_t> next_look() const;
    [[nodiscard]] Instant call_due() const;
    /// An offer does not wait for these.
    [[nodiscard]] Instant look_due() const { return offer_.empty() && next_look() ? looked_at_ : mapping::never; }
    [[nodiscard]] bool last_resort() const;
    Task<> call();
    Task<> assign();
    Task<> look(std::uint8_t address);

    const Dialect& dialect_;
    Channel& channel_;
    Observer& observer_;
    AddressBook& book_;
    Instant began_;
    Instant call_due_;
    Instant looked_at_;
    std::set<std::uint8_t> looked_;
    Bytes offer_; ///< that has yet to be answered
    int quiet_calls_ = 0;
    int garbled_calls_ = 0;
    bool contested_; ///< offers have collided, so someone may be backing off
    bool line_is_quiet_ = true;
    bool reregistered_ = false;
};

} // namespace protocols::registering
