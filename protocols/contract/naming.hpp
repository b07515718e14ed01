// Words for the numbers that inverters send: error bits, modes and versions.
#pragma once

#include "mapping/core/value.hpp"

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

/// A run of mode numbers that mean the same.
struct Mode {
    int first;
    int last;
    std::string_view name;
    mapping::State state;
};

/// Adds `mode` and `state`. A number that the table lacks is shown as it is, in the state "unknown".
inline void add_mode(mapping::Readings& readings, std::optional<mapping::Decimal> code, std::span<const Mode> modes) {
    const std::int64_t number = code ? code->to_integer() : -1;
    for (const Mode& mode : modes) {
        if (number >= mode.first && number <= mode.last) {
            readings.push_back({"mode", std::string{mode.name}});
            readings.push_back({"state", value_of(mode.state)});
            return;
        }
    }
    readings.push_back({"mode", code ? mapping::Value{"mode_" + std::to_string(number)} : mapping::Value{}});
    readings.push_back({"state", value_of(mapping::State::unknown)});
}

/// A version that is sent in hundredths: 138 is "1.38".
inline std::string version_text(std::int64_t hundredths) {
    return std::to_string(hundredths / 100) + (hundredths % 100 < 10 ? ".0" : ".") + std::to_string(hundredths % 100);
}

} // namespace protocols
