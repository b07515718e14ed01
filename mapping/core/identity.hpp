// What a driver says of an inverter that it has found, and gets back after a restart.
#pragma once

#include "mapping/core/point.hpp"

#include <map>

namespace mapping {

/// A driver's own facts about one inverter, such as a detected scale. Only that driver knows the keys.
using Notes = std::map<std::string, std::string, std::less<>>;

struct Identity {
    std::string serial;
    std::string protocol{};
    std::string address{};
    Notes notes{};
    std::vector<Point> points{}; ///< all that this model can report
    bool can_limit = false;

    friend bool operator==(const Identity&, const Identity&) = default;
};

} // namespace mapping
