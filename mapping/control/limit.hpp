// What the two keepers of a power limit, the governor and the throttle, have in common.
#pragma once

#include "mapping/control/outcome.hpp"
#include "mapping/image/device.hpp"

namespace mapping {

/// Who asks.
struct Asker {
    std::string origin;
    /// A controller repeats itself, and its 100% leaves a limit in force that the owner has set.
    bool controller = true;
};

/// The part of either that outlives a restart.
struct LimitRecord {
    LimitRequest request;
    std::optional<Decimal> own;      ///< the inverter's limit before ours; absent while nothing of ours is in force
    std::optional<Decimal> fallback; ///< where a timed limit returns to
    std::optional<WallTime> ends;
    std::vector<WallTime> writes;
    std::optional<Decimal> owners{};  ///< the limit that the owner has set
    std::optional<Decimal> written{}; ///< where we left the inverter, if that is known

    friend bool operator==(const LimitRecord&, const LimitRecord&) = default;
};

/// Why a request is refused at once; empty if it is not.
std::string objection_to(const LimitRequest& request, const Device& inverter, bool limit_is_read);

} // namespace mapping
