// Holds what the image publishes against what the sun and the arrays really did.
#pragma once

#include "mapping/image/image.hpp"
#include "protocols/simulation/sun.hpp"
#include "tests/year/glitches.hpp"

namespace tests {

/// A simulated inverter as it stands on the first day.
struct Installed {
    std::string model;
    std::string serial;
    double rated_watts;
    double kilowatt_hours;
    double first_error; ///< of the first totals that it gives
    double total_step = 0.1;
};

class Judge {
public:
    Judge(const protocols::Sky& sky, const std::vector<Installed>& inverters, const Glitches& glitches);

    void note_start(mapping::Instant now) { started_ = now; }
    void see(const mapping::Device& device, mapping::Instant now);
    /// No cable is cut and no counter is reset, so there is little to warn of.
    void hear(const std::string& message, bool warning, mapping::Instant now);
    /// The accounts after sunset. From the first call on, the plant must gain exactly what its inverters do.
    void settle(const mapping::Image& image, mapping::Instant now);

    void complain(const std::string& complaint, mapping::Instant now);
    /// The first few, a line each.
    [[nodiscard]] const std::string& complaints() const { return complaints_; }
    [[nodiscard]] std::uint64_t judged() const { return judged_; }

private:
    struct Account {
        Installed installed;
        protocols::Generator truth;
        std::uint64_t revision = 0; ///< up to which the samples have been judged
        mapping::Instant life = mapping::long_ago;
        mapping::Instant online_since = mapping::never;
        std::map<mapping::Point, mapping::Decimal> highest{};
    };

    void see_plant(const mapping::Device& plant, mapping::Instant now);
    void check_first_sum(double left_out, mapping::Instant now);
    void see_value(Account& account, const mapping::Sample& sample, mapping::Decimal value, mapping::Instant now);
    void expect(double value, double lowest, double highest, std::string_view who, std::string_view what,
                mapping::Instant now);

    const Glitches& glitches_;
    std::map<std::string, Account> accounts_;
    mapping::Instant started_;
    double plant_total_ = 0;
    std::optional<double> left_out_;
    std::uint64_t judged_ = 0;
    std::string complaints_;
};

} // namespace tests
