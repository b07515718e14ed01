// Something that has happened to a device or the plant, and that its owner would want to hear of.
#pragma once

#include "mapping/core/time.hpp"

#include <array>
#include <cstdint>

namespace mapping {

enum class EventKind : std::uint8_t { lost, back, fault, fault_cleared, not_waking, low_yield, total_corrected, limit };

/// In the order of the enumerators.
inline constexpr std::array<std::string_view, 8> event_names{
    "lost", "back", "fault", "fault_cleared", "not_waking", "low_yield", "total_corrected", "limit"};

constexpr std::string_view name_of(EventKind kind) { return event_names.at(static_cast<std::size_t>(kind)); }

struct Event {
    WallTime time;
    std::string serial; ///< empty for the plant
    std::string name;
    std::string detail;
};

} // namespace mapping
