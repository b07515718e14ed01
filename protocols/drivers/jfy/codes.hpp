// JFY's data codes, and the point that each stands for.
#pragma once

#include "protocols/contract/naming.hpp"
#include "protocols/wire/bytes.hpp"

namespace protocols::jfy {

enum class Word : std::uint8_t {
    plain,
    with_sign,
    high_half,       ///< the next code holds the low half
    power,           ///< in W or 0.1 W
    frequency,       ///< in 0.01 Hz or 0.1 Hz
    fault_frequency, ///< likewise, but it may be anything, so it says nothing of the scale
};

struct Code {
    std::uint8_t code;
    mapping::Point point;
    int decimals = 0;
    Word word = Word::plain;
};

/// How the whole inverter's value follows from those of its phases, where no code gives it.
struct Whole {
    enum class Rule : std::uint8_t { sum, first };
    mapping::Point point;
    mapping::Point first_phase;
    Rule rule;
};

const std::vector<Code>& live_codes();
std::span<const Code> setting_codes();
std::span<const Whole> wholes();
std::span<const Mode> modes();
const FaultNames& fault_names();
/// The layout that units with this many live words are known to have; empty if there is none.
Bytes description_by_length(std::size_t words);

} // namespace protocols::jfy
