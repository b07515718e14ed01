// One source of power beside one neighbour: what it usually makes in each hour of the day, and whether it still does.
#pragma once

#include <array>
#include <cstdint>
#include <string>

namespace mapping {

/// Counted from 1970 in UTC, which unlike local time keeps pace with the sun.
using HourNumber = std::int32_t;

/// The mean powers of one hour, in W.
struct PairOfHours {
    HourNumber hour;
    double own;
    double neighbours;
    double capacity;     ///< about the most that the neighbour can make
    bool free;           ///< nothing but the light has ruled both
    bool neighbour_sags; ///< it seems low itself
};

/// A fault takes the same part of the power in every hour. Weather and shade take another part in each.
/// All of it outlives a restart.
struct Comparison {
    struct Usual {
        float light = 0;  ///< the neighbour's best of late; 0 until there has been one
        float share = 0;  ///< the source's power over the neighbour's
        float spread = 0; ///< by what part the share strays
        HourNumber learnt = 0;
    };
    /// Hours that were low by about the same part.
    struct Run {
        HourNumber began = 0;
        int hours = 0;
        int sunny_hours = 0;
        std::uint32_t times_of_day = 0; ///< one bit for each
        float of_usual = 0;
        int misfits = 0; ///< hours that were not so; once it has been reported, only those in a row
        bool reported = false;
    };

    void take(const PairOfHours& pair);
    /// Whether the run is too long to be chance.
    [[nodiscard]] bool sags() const;
    [[nodiscard]] bool is_dead() const;

    std::string neighbour;
    std::array<Usual, 24> hours{};
    Run run{};
    HourNumber lit = 0;    ///< the last hour in which the neighbour had light
    HourNumber dimmed = 0; ///< when a day began with next to nothing from both, as under snow, unless that is over
    HourNumber buried = 0; ///< likewise, with nothing at all

private:
    void look_for_snow(const PairOfHours& pair, double light);
    void judge(const PairOfHours& pair, const Usual& usual, double light);
    void extend_run(const PairOfHours& pair, double part, bool sunny);
};

} // namespace mapping
