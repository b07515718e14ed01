// The data codes by which a unit describes its replies, and the point that each stands for.
#pragma once

#include "protocols/contract/naming.hpp"

namespace protocols::registering {

enum class Word : std::uint8_t {
    plain,
    with_sign,
    high_half, ///< the next code holds the low half
};

struct Code {
    std::uint8_t code;
    mapping::Point point;
    int decimals = 0;
    Word word = Word::plain;
};

/// Stands in a layout for a word whose meaning is not known.
inline constexpr std::uint8_t unnamed_code = 0x30;

/// Runs of codes, each with its first and its last.
using CodeRuns = std::initializer_list<std::pair<int, int>>;

// The tables of JFY's document. Its kin use parts of them, and may mean something else by the rest.
std::vector<Code> usual_codes(CodeRuns runs);
std::vector<Code> usual_setting_codes(CodeRuns runs);
std::span<const Mode> usual_modes();
const FaultNames& usual_fault_names();

} // namespace protocols::registering
