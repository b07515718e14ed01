// False lifetime totals, as an inverter with a troubled memory gives them: in sound frames, and of every size.
#pragma once

#include "mapping/core/time.hpp"
#include "mapping/core/value.hpp"

#include <map>
#include <random>

namespace tests {

class Glitches {
public:
    /// Each inverter's first totals are off by its entry in `first`, in kWh. No glitch begins after `last`.
    Glitches(const std::map<std::string, double>& first, mapping::Instant last);

    /// The readings as the gateway gets them. A device that is not in `first` tells the truth.
    mapping::Readings pass(const std::string& serial, mapping::Readings readings, mapping::Instant now);
    /// A guard starts afresh with the gateway.
    void note_start();

    /// Whether nobody could know the inverter's true total yet, because it has lied too long or too little.
    [[nodiscard]] bool excuses(const std::string& serial) const { return troubles_.at(serial).excused(); }
    [[nodiscard]] bool excuses_any() const;
    [[nodiscard]] int count() const { return count_; }

private:
    struct Trouble {
        mapping::Decimal error;
        mapping::Duration length{};
        bool frozen = false;              ///< the false total stands still instead of counting along
        mapping::Duration proof_needed{}; ///< of true readings during production
        mapping::Instant next = mapping::never;
        std::optional<mapping::Instant> began{};
        std::optional<mapping::Decimal> said{};
        mapping::Instant proved = mapping::never; ///< the last true reading
        bool producing = false;

        [[nodiscard]] bool excused() const { return proof_needed > mapping::Duration{}; }
    };

    void begin(Trouble& trouble);
    mapping::Decimal say(Trouble& trouble, mapping::Decimal truth, mapping::Instant now);
    int below(int limit) { return static_cast<int>(random_() % static_cast<unsigned>(limit)); }

    std::map<std::string, Trouble> troubles_;
    mapping::Instant last_;
    int count_ = 0;
    std::mt19937 random_{20261222}; // NOLINT(cert-msc32-c,cert-msc51-cpp): the same year on every run
};

} // namespace tests
