// Shares a total output among inverters, so that one in the shade takes nothing from one in the sun.
#pragma once

#include "mapping/export/track.hpp"

#include <span>

namespace mapping {

/// Whether one is held back while another leaves its allowance unused.
bool is_lopsided(std::span<Track* const> tracks);
/// Their ceilings come to `total` at most.
void share_out(double total, std::span<Track* const> tracks, Instant now);

} // namespace mapping
