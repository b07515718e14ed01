// Gathers registers into the fewest reads that a device allows, and splits a read that it refuses.
#pragma once

#include "protocols/profile/profile.hpp"

#include <deque>

namespace protocols::modbus {

using profile::Profile;
using profile::Range;

class Reads {
public:
    Reads() = default;
    /// No span is ever cut in two.
    Reads(std::vector<Range> spans, const Profile& profile);
    /// Reads that have worked, each as it is.
    static Reads again(const std::vector<Range>& reads);

    [[nodiscard]] std::optional<Range> next() const;
    /// Both are of `next`.
    void answered();
    void refused();

    [[nodiscard]] const std::vector<Range>& working() const { return working_; }
    /// The spans that are refused even on their own.
    [[nodiscard]] const std::vector<Range>& lacking() const { return lacking_; }

private:
    std::deque<std::vector<Range>> waiting_;
    std::vector<Range> working_;
    std::vector<Range> lacking_;
};

} // namespace protocols::modbus
