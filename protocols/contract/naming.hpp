// Words for the numbers that inverters send: error bits, modes and versions.
#pragma once

#include "mapping/core/value.hpp"

#include <algorithm>

namespace protocols {

/// From bit 0 up. A bit with no name is called "bit_N".
using FaultNames = std::array<std::string_view, 32>;

inline mapping::Names fault_list(std::uint32_t word, const FaultNames& names) {
    mapping::Names list;
    for (std::size_t bit = 0; bit < names.size(); ++bit) {
        if ((word >> bit & 1) != 0) {
            list.push_back(names[bit].empty() ? "bit_" + std::to_string(bit) : std::string{names[bit]});
        }
    }
    return list;
}

/// Several bits or codes may have one name, which is listed once.
inline void add_fault(mapping::Names& faults, std::string_view name) {
    if (std::ranges::count(faults, name) == 0) {
        faults.emplace_back(name);
    }
}

/// A run of mode numbers that mean the same.
struct Mode {
    int first;
    int last;
    std::string_view name;
    mapping::State state;
};

/// The first row that has the number; null if none has.
inline const Mode* mode_with(std::int64_t number, std::span<const Mode> modes) {
    const auto found =
        std::ranges::find_if(modes, [number](const Mode& mode) { return number >= mode.first && number <= mode.last; });
    return found == modes.end() ? nullptr : &*found;
}

/// Adds `mode` and `state`. A number that the table lacks is shown as it is, in the state "unknown".
inline void add_mode(mapping::Readings& readings, std::optional<mapping::Decimal> code, std::span<const Mode> modes) {
    const std::int64_t number = code ? code->to_integer() : -1;
    if (const Mode* mode = mode_with(number, modes)) {
        readings.push_back({"mode", std::string{mode->name}});
        readings.push_back({"state", value_of(mode->state)});
        return;
    }
    readings.push_back({"mode", code ? mapping::Value{"mode_" + std::to_string(number)} : mapping::Value{}});
    readings.push_back({"state", value_of(mapping::State::unknown)});
}

/// A version that is sent in hundredths: 138 is "1.38".
inline std::string version_text(std::int64_t hundredths) {
    return std::to_string(hundredths / 100) + (hundredths % 100 < 10 ? ".0" : ".") + std::to_string(hundredths % 100);
}

} // namespace protocols
