// One device at one address: its reader, and the identity that follows from what that has read.
#pragma once

#include "protocols/families/addressed/dialect.hpp"

namespace protocols::addressed {

class Unit {
public:
    Unit(const Dialect& dialect, Address address, const DriverSettings& settings);

    Understood read(const Frame* request, const Frame& reply);
    [[nodiscard]] UnitReader& reader() const { return *reader_; }
    /// Its own, or what it is known as for want of one. Empty while that cannot be said.
    [[nodiscard]] const std::string& serial() const { return identity_.serial; }
    [[nodiscard]] const Identity& identity() const { return identity_; }
    /// Takes it to be this device, until it says otherwise.
    void name(const std::string& serial);
    /// Keeps the points and notes of an earlier identity, if that was this device's.
    void inherit(const Identity& earlier);
    void add_points(std::span<const Point> points);

private:
    const DriverSettings* settings_;
    std::unique_ptr<UnitReader> reader_;
    Identity identity_;
};

} // namespace protocols::addressed
