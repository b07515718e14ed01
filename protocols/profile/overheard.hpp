// Makes sense of one device's replies to reads that somebody else has chosen.
#pragma once

#include "protocols/profile/values.hpp"

#include <functional>

namespace protocols::profile {

/// Which of `profiles` a device is, as far as its registers are known. `lookup` notes what would decide it.
/// The first that fits is followed by any others that the same registers fit as well.
Profiles recognise(const Profiles& profiles, Lookup& lookup);

struct Overheard {
    struct Device {
        mapping::DeviceKind kind;
        std::string serial; ///< empty until it has been heard
        Judged judged;
    };
    std::vector<Device> devices{}; ///< one for each part whose kind is known
    Readings facts{};              ///< of a part whose kind is not
    std::string misfit{};
};

/// What the read that has just gone into `registers` has brought.
Overheard overhear(const Profile& profile, const Range& read, const Registers& registers,
                   std::optional<bool> export_positive = {});

/// Calls `heard` after each reply to a read among the frames, with the registers so far. The error names a bad frame.
std::expected<Registers, std::string> play(const Sample& sample,
                                           const std::function<void(const Range&, const Registers&)>& heard = {});
/// Why the sample's frames do not give its values; empty if they do.
std::string fault_in(const Profile& profile, const Sample& sample);

} // namespace protocols::profile
