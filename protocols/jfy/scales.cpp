#include "protocols/jfy/scales.hpp"

namespace protocols::jfy {
namespace {

constexpr int replies_to_decide = 3;

std::optional<int> decimals_in(const Notes& notes, std::string_view key) {
    const auto found = notes.find(key);
    for (int decimals = 0; found != notes.end() && decimals <= 2; ++decimals) {
        if (found->second == Decimal{1, decimals}.str()) {
            return decimals;
        }
    }
    return std::nullopt;
}

/// The current reads high at low load (0.3 A at 0 W), so that 8 W in tenths looks like 80 W. Only a ratio far above 1
/// is safe there; a ratio near 1 counts from a load at which tenths would give several times more.
std::optional<int> evidence(double raw, double volt_amperes) {
    if (volt_amperes >= 100 && raw > 4 * volt_amperes && raw < 15 * volt_amperes) {
        return 1;
    }
    if (volt_amperes >= 250 && raw > 0.5 * volt_amperes && raw < 1.5 * volt_amperes) {
        return 0;
    }
    return std::nullopt;
}

} // namespace

void Scales::adopt(const Notes& notes) {
    power_override_ = decimals_in(notes, "power_scale");
    frequency_override_ = decimals_in(notes, "frequency_scale");
    power_ = decimals_in(notes, "detected_power_scale");
    frequency_ = decimals_in(notes, "detected_frequency_scale");
}

Notes Scales::notes() const {
    Notes notes;
    if (power_) {
        notes["detected_power_scale"] = Decimal{1, *power_}.str();
    }
    if (frequency_) {
        notes["detected_frequency_scale"] = Decimal{1, *frequency_}.str();
    }
    return notes;
}

std::optional<int> Scales::power_decimals(double raw, double volt_amperes) {
    if (power_override_) {
        return power_override_;
    }
    const auto seen = evidence(raw, volt_amperes);
    if (!seen) {
        return power_;
    }
    agreeing_ = seen == candidate_ ? std::min(agreeing_ + 1, replies_to_decide) : 1;
    candidate_ = seen;
    if (agreeing_ == replies_to_decide) {
        power_ = seen;
    }
    return !power_ || power_ == seen ? seen : std::nullopt;
}

void Scales::learn_frequency(std::uint16_t raw) {
    if (raw >= 400 && raw <= 700) {
        frequency_ = 1;
    } else if (raw >= 4000 && raw <= 7000) {
        frequency_ = 2;
    }
}

Value Scales::frequency(std::uint16_t raw) const {
    const auto decimals = frequency_override_ ? frequency_override_ : frequency_;
    return decimals || raw == 0 ? Value{Decimal{raw, decimals.value_or(0)}} : Value{};
}

} // namespace protocols::jfy
