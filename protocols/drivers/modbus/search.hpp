// Finds a bus's line settings and the addresses on it, by reads that change nothing.
#pragma once

#include "protocols/families/addressed/driver.hpp"

namespace protocols::modbus {

inline constexpr addressed::Address highest_address = 247;
inline constexpr Timing usual_timing{{9600}, std::chrono::milliseconds{50}};

/// Puts the channel at this format, as far as the configuration allows, with the silence that RTU wants between frames.
void tune(Channel& channel, const LineFormat& format);
/// The formats that are worth a try on this channel, the likeliest first.
std::vector<LineFormat> formats_for(const Channel& channel);

/// A quick look at the factories' addresses and speeds.
Task<Answer> probe(Channel* channel);
/// `only` are the addresses to look at; empty for all.
std::unique_ptr<addressed::Search> make_search(const addressed::Surroundings& around,
                                               std::vector<addressed::Address> only);

} // namespace protocols::modbus
