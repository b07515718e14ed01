#include "mapping/export/sharing.hpp"

#include <algorithm>

namespace mapping {
namespace {

/// Of its rated power, what an inverter in the shade keeps above its output.
constexpr double headroom = 0.03;

bool is_hungry(const Track* track) {
    return track->held() && track->ceiling() < track->most() - headroom * track->rated();
}

double use_of(const Track& track) {
    return track.held() ? track.ceiling() : std::min(track.ceiling(), track.output() + headroom * track.rated());
}

struct Portion {
    Track* track;
    double least;
    double most;

    [[nodiscard]] double at(double level) const { return std::max(least, std::min(level * track->rated(), most)); }
};

/// Brings all to one share of their rated power, as far as their bounds allow.
void level_out(double total, std::span<const Portion> portions, Instant now) {
    constexpr int halvings = 40;
    Span level{0, 2};
    for (int i = 0; i < halvings; ++i) {
        double sum = 0;
        for (const Portion& portion : portions) {
            sum += portion.at(level.middle());
        }
        (sum <= total ? level.low : level.high) = level.middle();
    }
    for (const Portion& portion : portions) {
        portion.track->allow(portion.at(level.low), now);
    }
}

} // namespace

bool is_lopsided(std::span<Track* const> tracks) {
    return std::ranges::any_of(tracks, is_hungry) && std::ranges::any_of(tracks, [](const Track* track) {
               return track->ceiling() - use_of(*track) > headroom / 2 * track->rated();
           });
}

void share_out(double total, std::span<Track* const> tracks, Instant now) {
    double used = 0;
    double usable = 0;
    for (const Track* track : tracks) {
        used += use_of(*track);
        usable += track->held() ? track->most() : use_of(*track);
    }
    // Nobody is cut so that another may rise, which would go wrong whenever the sun does not allow the rise.
    std::vector<Portion> portions;
    for (Track* track : tracks) {
        const double use = use_of(*track);
        if (total <= used) {
            portions.push_back({track, 0, use});
        } else if (total <= usable) {
            portions.push_back({track, use, track->held() ? track->most() : use});
        } else {
            portions.push_back({track, track->held() ? track->most() : use, track->most()});
        }
    }
    level_out(total, portions, now);
}

} // namespace mapping
