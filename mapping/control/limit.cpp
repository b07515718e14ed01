#include "mapping/control/limit.hpp"

#include <fmt/format.h>

namespace mapping {

std::string objection_to(const LimitRequest& request, const Device& inverter, bool limit_is_read) {
    if (request.percent < Decimal{} || request.percent > no_limit) {
        return "the limit must be from 0 to 100 %";
    }
    if (inverter.link() != Link::online) {
        return fmt::format("the inverter is {}", inverter.awaited() ? "not answering yet" : name_of(inverter.link()));
    }
    return limit_is_read ? "" : "the inverter's present limit has not been read yet";
}

} // namespace mapping
