// Learns of a device that answers, read by read: its profile, its variant, who it is, and which reads it accepts.
#pragma once

#include "protocols/drivers/modbus/reads.hpp"
#include "protocols/profile/values.hpp"

namespace protocols::modbus {

/// The small reads that a device of this profile answers one of, the likeliest first.
std::vector<Range> hails_of(const Profile& profile);
/// The same for a device that could be any of these. Most answer the first, if only with an exception.
std::vector<Range> hails_of(const profile::Profiles& profiles);
/// All that is polled of a part.
std::vector<Range> spans_of(const profile::Part& part);

class Survey {
public:
    struct Device {
        profile::Part part;
        profile::Judged facts;
        Reads reads{};
    };

    /// Without a profile, the device is tried against the list's candidates. The list must outlive the survey.
    Survey(const ListedDevice& listed, const DeviceList& list);

    /// Nothing once it is over.
    [[nodiscard]] std::optional<Range> next() const { return next_; }
    /// The reply to `next`; null if the device will not give those registers.
    void take(const Frame* reply);

    /// Null until the device has been recognised.
    [[nodiscard]] const std::shared_ptr<const Profile>& profile() const { return profile_; }
    /// Other profiles that fit as well.
    [[nodiscard]] const std::vector<std::string>& candidates() const { return candidates_; }
    /// Why the device gives no values, for the log; empty if it does.
    [[nodiscard]] const std::string& obstacle() const { return obstacle_; }

    profile::Registers registers;
    std::vector<Device> devices;
    std::vector<std::string> warnings;

private:
    std::optional<Range> advance();
    std::optional<Range> recognise();
    std::optional<Range> list_candidates();
    void adopt(std::shared_ptr<const Profile> profile);
    std::optional<Range> lay_out();
    Reads* open_reads();
    std::optional<Range> judge();
    std::optional<Range> look_for_another(const profile::Judged& judged);

    ListedDevice listed_;
    const DeviceList* list_;
    std::shared_ptr<const Profile> profile_;
    std::vector<std::string> candidates_;
    Reads facts_;
    std::optional<profile::Registers> second_look_; ///< once the values have left a doubt
    std::string obstacle_;
    std::optional<Range> next_;
};

} // namespace protocols::modbus
