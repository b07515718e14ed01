#include "protocols/drivers/delta/status.hpp"

#include "protocols/contract/naming.hpp"

#include <algorithm>
#include <set>

namespace protocols::delta {
namespace {

using enum mapping::State;

/// Bits that mean the same. Those that are set at every dusk are left out.
struct Flag {
    std::size_t word;
    std::uint32_t mask;
    std::string_view name;        ///< for the list of faults; empty if it is none
    mapping::State state = fault; ///< of a unit that does not feed; unknown for a warning
};

constexpr auto solivia_flags = std::to_array<Flag>({
    {0, 0xFF, "insulation_low"},
    {1, 0x0C, "", throttled},
    {1, 0x20, "dc_link"},
    {1, 0x40, "internal_link"},
    {1, 0x80, "hardware"},
    {2, 0x10, "pv_voltage_high"},
    {3, 0x01, "grid_failure"},
    {3, 0x06, "", starting},
    {3, 0x20, "grid_disturbance"},
    {3, 0xC0, "hardware"},
    {4, 0x01, "dc_injection"},
    {4, 0x02, "islanding"},
    {4, 0x04, "grid_frequency_high"},
    {4, 0x08, "grid_frequency_low"},
    {4, 0x30, "grid_voltage_high"},
    {4, 0xC0, "grid_voltage_low"},
    {5, 0xFF, "warning", unknown},
    {6, 0x40, "over_temperature"},
    {7, 0x40, "over_temperature"},
    {6, 0xBF, "hardware"},
    {7, 0xBF, "hardware"},
    {8, 0xFF, "hardware"},
    {9, 0xFF, "hardware"},
    {10, 0xFF, "hardware"},
    {11, 0xFF, "hardware"},
});

constexpr auto g4_flags = std::to_array<Flag>({
    {0, 0x3, "", starting},
    {0, 0x4, "", sleeping},
    {0, 7U << 3, "grid_voltage"},
    {0, 7U << 6, "grid_frequency"},
    {0, 7U << 9, "dc_injection"},
    {0, 7U << 12, "islanding"},
    {0, 7U << 15, "grid_failure"},
    {0, 7U << 18, "long_grid_outage"},
    {0, 7U << 21, "grid_synchronisation"},
    {1, 0x333, "insulation_low"},
    {1, 0xCCC, "ground_fault"},
    {1, 1U << 15, "internal_fault"},
    {1, 1U << 16, "self_test"},
    {2, 0x333, "insulation_warning", unknown},
    {2, 0xCCC, "ground_warning", unknown},
    {3, 0x3, "fan_warning", unknown},
    {3, 0x4, "", starting},
});

constexpr auto rpi_flags = std::to_array<Flag>({
    {0, 0x02, "grid_frequency_high"},
    {0, 0x04, "grid_frequency_low"},
    {0, 0x40, "grid_phase_jump"},
    {0, 0x80, "grid_quality"},
    {1, 0x01, "ac_connection"},
    {1, 0x02, "no_grid"},
    {1, 0x84, "grid_voltage_low"},
    {1, 0x38, "grid_voltage_high"},
    {2, 0x10, "grid_voltage_low"},
    {2, 0xEF, "grid_voltage_high"},
    {3, 0x02, "grid_unbalanced"},
    {4, 0x20, "surge_protector"},
    {4, 0xC0, "pv_voltage_high"},
    {6, 0x08, "fan_failed"},
    {7, 0x1E, "dc_injection"},
    {7, 0xA0, "over_temperature"},
    {7, 0x40, "temperature_sensor"},
    {8, 0x08, "over_temperature"},
    {8, 0xF7, "hardware"},
    {9, 0x20, "fan_failed"},
    {9, 0xDF, "hardware"},
    {10, 0x01, "residual_current"},
    {10, 0x02, "insulation_low"},
    {10, 0xFC, "hardware"},
    {11, 0xFF, "hardware"},
    {12, 0xFF, "hardware"},
    {13, 0xFF, "hardware"},
    {14, 0xFF, "hardware"},
    {15, 0x01, "", throttled},
    {15, 0xC0, "pv_overcurrent"},
});

std::span<const Flag> flags_of(Family family) {
    if (family == Family::solivia) {
        return solivia_flags;
    }
    return family == Family::g4 ? std::span<const Flag>{g4_flags} : rpi_flags;
}

} // namespace

void add_status(Readings& readings, Family family, ByteView status) {
    const std::size_t word_size = family == Family::g4 ? 4 : 1;
    mapping::Names faults;
    std::set<mapping::State> signs{standby};
    for (const auto& [word, mask, name, state] : flags_of(family)) {
        if ((big_endian(status.subspan(word * word_size, word_size)) & mask) != 0) {
            signs.insert(state);
            if (!name.empty()) {
                add_fault(faults, name);
            }
        }
    }
    constexpr std::array idle_states{fault, sleeping, starting, standby};
    mapping::State state =
        *std::ranges::find_if(idle_states, [&](mapping::State idle) { return signs.contains(idle); });
    if (number_in(readings, "ac_power").value_or(Decimal{}) > Decimal{}) {
        state = signs.contains(throttled) ? throttled : producing;
    }
    readings.insert(readings.end(), {{"state", value_of(state)}, {"faults", faults}});
}

} // namespace protocols::delta
