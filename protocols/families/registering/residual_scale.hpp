// The residual current at the last fault, which counts in 0.001 A by some accounts and in 0.1 A by another.
#pragma once

#include "protocols/families/registering/described_reader.hpp"

namespace protocols::registering {

class ResidualScale {
public:
    static Option option();
    /// Takes the user's override.
    void adopt(const Notes& notes);
    /// Makes a current that could be on either scale unknown.
    void apply(Values& values) const;

private:
    std::optional<Decimal> step_;
};

} // namespace protocols::registering
