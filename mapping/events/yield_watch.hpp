// Averages the power of each inverter and PV input by the hour, and sets each against its neighbours.
#pragma once

#include "mapping/events/comparison.hpp"
#include "mapping/image/member.hpp"

namespace mapping {

struct YieldSource {
    float best = 0; ///< its highest hour, in W
    std::vector<Comparison> comparisons{};
};
/// One inverter's sources: itself, and then its inputs if it has several.
using YieldSources = std::vector<YieldSource>;

class YieldWatch {
public:
    /// The limit that an inverter is being steered to, in percent. It is newer than its `power_limit`.
    using Steered = std::function<std::optional<Decimal>(const Device&)>;

    /// To be called at least once a minute. True when an hour has been judged.
    bool review(const Members& members, const Steered& steered, const Now& now);
    /// For each low source, by its index, the percentage of its usual share that it makes.
    [[nodiscard]] std::map<int, int> low(std::string_view serial) const;
    [[nodiscard]] const YieldSources& sources(const std::string& serial) { return inverters_[serial].sources; }
    void restore(const std::string& serial, YieldSources sources) { inverters_[serial].sources = std::move(sources); }
    void forget(const std::string& serial) { inverters_.erase(serial); }

private:
    struct Mean {
        double sum = 0;
        int count = 0;
    };
    struct Inverter {
        YieldSources sources;
        std::vector<Mean> means;
        double rated = 0;
        bool spoilt = false; ///< something other than the light has ruled this hour
    };
    struct Place {
        std::string name;
        Inverter* inverter;
        std::size_t index;
    };

    static void sample(const Device& device, bool limited, Inverter& inverter);
    [[nodiscard]] std::optional<double> mean_at(const Place& place) const;
    void compare(const std::vector<Place>& ring) const;
    void close_hour();

    std::map<std::string, Inverter, std::less<>> inverters_;
    HourNumber hour_ = 0;
    int samples_ = 0;
    Instant first_sample_ = long_ago;
    Instant last_sample_ = long_ago;
};

} // namespace mapping
