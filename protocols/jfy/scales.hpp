// Works out the units of power and frequency, which differ between firmwares that look alike.
#pragma once

#include "protocols/common/driver.hpp"

namespace protocols::jfy {

class Scales {
public:
    /// Takes the user's overrides and earlier decisions.
    void adopt(const Notes& notes);
    [[nodiscard]] Notes notes() const;

    /// The decimals of this reply's power, given its raw total and the sum of V x I. Nothing while that is in doubt.
    std::optional<int> power_decimals(double raw, double volt_amperes);
    /// Takes the scale from a word that holds a grid's frequency.
    void learn_frequency(std::uint16_t raw);
    [[nodiscard]] Value frequency(std::uint16_t raw) const;

private:
    std::optional<int> power_override_;
    std::optional<int> frequency_override_;
    std::optional<int> power_;
    std::optional<int> frequency_;
    std::optional<int> candidate_;
    int agreeing_ = 0;
};

} // namespace protocols::jfy
