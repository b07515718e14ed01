#include "protocols/drivers/jfy/scales.hpp"

namespace protocols::jfy {
namespace {

constexpr int replies_to_decide = 3;

std::optional<int> decimals_in(const Notes& notes, std::string_view key) {
    for (int decimals = 0; decimals <= 2; ++decimals) {
        if (note_in(notes, key) == Decimal{1, decimals}.str()) {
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

/// The ranges of a grid's frequency on the two scales do not overlap.
std::optional<int> evidence(std::uint16_t frequency) {
    if (frequency >= 400 && frequency <= 700) {
        return 1;
    }
    return frequency >= 4000 && frequency <= 7000 ? std::optional{2} : std::nullopt;
}

} // namespace

void Scales::Scale::vote(int decimals) {
    agreeing = decimals == candidate ? std::min(agreeing + 1, replies_to_decide) : 1;
    candidate = decimals;
    if (agreeing == replies_to_decide) {
        detected = decimals;
    }
}

void Scales::adopt(const Notes& notes) {
    power_.configured = decimals_in(notes, "power_scale");
    frequency_.configured = decimals_in(notes, "frequency_scale");
    power_.detected = decimals_in(notes, "detected_power_scale");
    frequency_.detected = decimals_in(notes, "detected_frequency_scale");
}

Notes Scales::notes() const {
    Notes notes;
    if (power_.detected) {
        notes["detected_power_scale"] = Decimal{1, *power_.detected}.str();
    }
    if (frequency_.detected) {
        notes["detected_frequency_scale"] = Decimal{1, *frequency_.detected}.str();
    }
    return notes;
}

std::string Scales::advice() const {
    return power_unjudgeable_
               ? "ac_power is unknown: it may count in 1 W or 0.1 W, and the inverter gives no voltage and "
                 "current to tell by; compare with its display, and set power_scale to 1 or 0.1 under inverters"
               : "";
}

std::optional<int> Scales::power_decimals(double raw, std::optional<double> volt_amperes) {
    // At dawn a current may still be 0, but not at 100 W or more.
    const bool no_yardstick = volt_amperes ? *volt_amperes == 0 && raw >= 1000 : raw > 0;
    power_unjudgeable_ = no_yardstick && !power_.configured && !power_.detected;
    if (power_.configured) {
        return power_.configured;
    }
    const auto seen = evidence(raw, volt_amperes.value_or(0));
    if (!seen) {
        return power_.detected;
    }
    power_.vote(*seen);
    return !power_.detected || power_.detected == seen ? seen : std::nullopt;
}

void Scales::learn_frequency(std::span<const std::uint16_t> words) {
    for (const std::uint16_t word : words) {
        if (const auto seen = evidence(word)) {
            frequency_.vote(*seen);
            frequency_.detected = frequency_.detected.value_or(*seen);
            return;
        }
    }
}

Value Scales::frequency(std::uint16_t raw) const {
    const auto seen = evidence(raw);
    return !frequency_.configured && seen && seen != frequency_.detected ? Value{} : fault_frequency(raw);
}

Value Scales::fault_frequency(std::uint16_t raw) const {
    if (frequency_.configured || raw == 0) {
        return Decimal{raw, frequency_.configured.value_or(0)};
    }
    // No fault is at several hundred hertz.
    return !frequency_.detected || evidence(raw) > frequency_.detected ? Value{} : Decimal{raw, *frequency_.detected};
}

} // namespace protocols::jfy
