// What each HTTP path answers.
#pragma once

#include "gateway/http/exchange.hpp"
#include "gateway/http/status.hpp"
#include "gateway/store/archive.hpp"

namespace gateway {

struct Routes {
    const mapping::Image& image;
    Archive& archive;
    std::function<Status()> status;
    std::string password; ///< empty: none is asked for
    Networks trusted{};   ///< if there are any, they need none

    Response operator()(const Request& request) const;
};

} // namespace gateway
