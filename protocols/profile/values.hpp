// The readings in a device's registers, less those that cannot be true.
#pragma once

#include "protocols/profile/layout.hpp"

namespace protocols::profile {

struct Judged {
    Readings readings{}; ///< unknown where withheld
    /// What was withheld, each as "ac_frequency reads 5000 Hz".
    std::map<Point, std::string> withheld{};
    /// So much is implausible that the rest is not believed either. Says what was seen.
    std::string misfit{};
};

/// The values that are not polled.
Judged facts_of(const Part& part, Lookup& lookup);
/// The polled values that lie wholly in one of these reads.
Judged values_of(const Part& part, std::span<const Range> reads, const Registers& registers);
/// Whether the device has said, in this read, that its values are not to be used.
bool is_not_ready(const Part& part, const Range& read, const Registers& registers);

/// For the log.
std::string withheld_notice(std::string_view subject, const Profile& profile, std::string_view what);
std::string misfit_notice(int address, const Profile& profile, std::string_view why);

} // namespace protocols::profile
