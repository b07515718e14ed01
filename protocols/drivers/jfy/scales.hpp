// Works out the units of power and frequency, which differ between firmwares that look alike.
#pragma once

#include "protocols/contract/driver.hpp"

namespace protocols::jfy {

class Scales {
public:
    /// Takes the user's overrides and earlier decisions.
    void adopt(const Notes& notes);
    [[nodiscard]] Notes notes() const;
    /// Asks for the power's scale if the last reply showed that it cannot be worked out.
    [[nodiscard]] std::string advice() const;

    /// The decimals of this reply's power, given its raw total and the V x I that goes with it, if the unit tells.
    /// Nothing while that is in doubt.
    std::optional<int> power_decimals(double raw, std::optional<double> volt_amperes);
    /// Takes the scale from the words of one reply that hold a grid's frequency.
    void learn_frequency(std::span<const std::uint16_t> words);
    /// Unknown if the word speaks for the other scale.
    [[nodiscard]] Value frequency(std::uint16_t raw) const;
    /// The frequency at a fault, which may be far below a grid's.
    [[nodiscard]] Value fault_frequency(std::uint16_t raw) const;

private:
    /// Each number counts decimals.
    struct Scale {
        std::optional<int> configured;
        std::optional<int> detected;
        std::optional<int> candidate;
        int agreeing = 0;

        /// Takes what one reply speaks for. Only several in a row change what has been detected.
        void vote(int decimals);
    };

    Scale power_;
    Scale frequency_;
    bool power_unjudgeable_ = false;
};

} // namespace protocols::jfy
