// One inverter at one address: who it is, and the way from its replies to the observer.
#pragma once

#include "protocols/families/registering/dialect.hpp"

namespace protocols::registering {

class Unit {
public:
    Unit(const Dialect& dialect, std::uint8_t address, Observer& observer, const DriverSettings& settings);

    /// Nothing if the reply does not fit. An identity reply names the unit.
    std::optional<Readings> read(const Frame& reply);
    void report(const Readings& readings);
    void count(const Answer& answer) const { reporter_.count(answer); }
    /// Takes the unit to be this inverter, with what is remembered of it.
    void name(const std::string& serial);
    /// The same, for an identity from an earlier run.
    void recall(const Identity& known);

    [[nodiscard]] const std::string& serial() const { return serial_; }
    [[nodiscard]] std::string advice() const { return reader_->advice(); }
    /// What it registered as. Empty if we did not see that, or if it was the placeholder.
    [[nodiscard]] const std::string& offered() const { return offered_; }
    void set_offered(const std::string& offered) { offered_ = offered == dialect_->placeholder ? "" : offered; }

private:
    const Dialect* dialect_;
    const DriverSettings* settings_;
    std::uint8_t address_;
    std::string serial_;
    std::string offered_;
    std::unique_ptr<UnitReader> reader_;
    Reporter reporter_;
    Observer* observer_;
    bool advised_ = false;
};

} // namespace protocols::registering
