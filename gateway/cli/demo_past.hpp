// The demo's inverters by name, and a past for them, so that its page has something to show from the start.
#pragma once

#include "protocols/simulation/sun.hpp"

#include <array>
#include <filesystem>

namespace gateway::cli {

struct DemoInverter {
    std::string_view serial;
    std::string_view name;
    double rated_watts;
};

inline constexpr auto demo_inverters = std::to_array<DemoInverter>({
    {"010001N101", "Barn", 12'500},
    {"222100H0705", "Garage", 3200},
    {"XMU152AA000001", "Shed", 1500},
    {"1513000000001", "House", 3000},
    {"58100000000002", "Workshop", 10'000},
});

/// Stores the morning that `sky` has had so far, and the days of the last two years.
void invent_past(const std::filesystem::path& state_dir, const protocols::Sky& sky);

} // namespace gateway::cli
