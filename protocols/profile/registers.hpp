// What is known of one device's registers: their words, or that it refuses them.
#pragma once

#include "protocols/profile/profile.hpp"

#include <set>

namespace protocols::profile {

Frame request_for(std::uint16_t unit, const Range& range);
/// Nothing for a frame that is no read of registers.
std::optional<Range> range_of(const Frame& request);
/// Whether an exception says that there are no such registers, or not in one read.
bool is_refusal(const Frame& reply);

class Registers {
public:
    /// Two bytes for each register.
    void store(const Range& range, ByteView bytes);
    /// A reply to a read of `range`. False if it holds no registers.
    bool take(const Range& range, const Frame& reply);
    void refuse(const Range& range) { refused_.insert(range); }

    [[nodiscard]] std::optional<Bytes> bytes(const Range& range) const;
    /// Whether these registers, or some of them, were refused when asked for on their own.
    [[nodiscard]] bool refused(const Range& range) const;
    /// The first known holding register after `address` that has an unknown one before it.
    [[nodiscard]] std::optional<int> next_run(int address) const;

private:
    std::map<std::pair<Table, int>, std::array<std::uint8_t, 2>> words_;
    std::set<Range> refused_;
};

/// Reads registers, and notes the first that would have to be asked for.
struct Lookup {
    const Registers& registers;
    std::optional<Range> missing{};
    int misses = 0;

    std::optional<Bytes> bytes(const Range& range);
    std::optional<int> word(int holding_address);
};

} // namespace protocols::profile
