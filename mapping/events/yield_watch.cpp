#include "mapping/events/yield_watch.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace mapping {
namespace {

using namespace std::chrono_literals;

constexpr Duration sampling_period = 20s;
constexpr Duration shortest_hour = 45min;
constexpr std::size_t most_neighbours = 2;
/// Few arrays ever reach their inverter's rating.
constexpr double usual_peak = 0.8;

bool is_limited(const Device& device, std::optional<Decimal> steered) {
    const auto limit = steered ? steered : device.number("power_limit");
    const auto rated = device.number("rated_power");
    const bool binds =
        limit && *limit < no_limit && (!rated || device.number("ac_power") >= *rated * *limit * Decimal{9, 3});
    return binds || device.value("state") == value_of(State::throttled);
}

} // namespace

void YieldWatch::sample(const Device& device, bool limited, Inverter& inverter) {
    const int inputs = device.pv_inputs() > 1 ? device.pv_inputs() : 0;
    inverter.sources.resize(static_cast<std::size_t>(inputs) + 1);
    inverter.means.resize(inverter.sources.size());
    inverter.rated = device.number("rated_power").value_or(Decimal{}).to_double();
    // A fault has an event of its own.
    inverter.spoilt = inverter.spoilt || limited || device.value("state") == value_of(State::fault);
    for (int index = 0; Mean & mean : inverter.means) {
        if (const auto watts = device.number(index == 0 ? Point{"ac_power"} : PvInput{index - 1}.power)) {
            mean.sum += std::max(watts->to_double(), 0.0);
            ++mean.count;
        }
        ++index;
    }
}

bool YieldWatch::review(const Members& members, const Steered& steered, const Now& now) {
    if (now.steady - last_sample_ < sampling_period) {
        return false;
    }
    const auto hour =
        static_cast<HourNumber>(std::chrono::floor<std::chrono::hours>(now.wall).time_since_epoch().count());
    const bool whole = hour == hour_ + 1 && last_sample_ - first_sample_ >= shortest_hour;
    if (whole) {
        close_hour();
    }
    if (std::exchange(hour_, hour) != hour) {
        samples_ = 0;
        first_sample_ = now.steady;
        for (auto& [serial, inverter] : inverters_) {
            inverter.means.clear();
            inverter.spoilt = false;
        }
    }
    last_sample_ = now.steady;
    ++samples_;
    for (const auto& [serial, member] : members) {
        if (const Device& device = member.device(); device.kind() == DeviceKind::inverter) {
            sample(device, is_limited(device, steered(device)), inverters_[serial]);
        }
    }
    return whole;
}

std::optional<double> YieldWatch::mean_at(const Place& place) const {
    const Mean& mean = place.inverter->means.at(place.index);
    return mean.count >= 0.9 * samples_ ? std::optional{mean.sum / mean.count} : std::nullopt;
}

/// Each source's neighbours are those that follow it in the ring.
void YieldWatch::compare(const std::vector<Place>& ring) const {
    const auto source_at = [](const Place& place) -> YieldSource& { return place.inverter->sources.at(place.index); };
    for (std::size_t at = 0; at < ring.size(); ++at) {
        YieldSource& source = source_at(ring[at]);
        const auto own = mean_at(ring[at]);
        source.best = std::max(source.best, static_cast<float>(own.value_or(0)));
        auto earlier = std::exchange(source.comparisons, {});
        for (std::size_t step = 1; step < std::min(ring.size(), most_neighbours + 1); ++step) {
            const Place& other = ring[(at + step) % ring.size()];
            const auto known = std::ranges::find(earlier, other.name, &Comparison::neighbour);
            source.comparisons.push_back(known != earlier.end() ? *known : Comparison{other.name});
            const double parts = other.index == 0 ? 1 : static_cast<double>(ring.size());
            const double capacity = std::max<double>(source_at(other).best, usual_peak * other.inverter->rated / parts);
            if (const auto theirs = mean_at(other); own && theirs) {
                source.comparisons.back().take({hour_, *own, *theirs, capacity,
                                                !ring[at].inverter->spoilt && !other.inverter->spoilt,
                                                std::ranges::any_of(source_at(other).comparisons, &Comparison::sags)});
            }
        }
    }
}

void YieldWatch::close_hour() {
    std::vector<Place> wholes;
    for (auto& [serial, inverter] : inverters_) {
        std::vector<Place> inputs;
        for (std::size_t index = 0; index < inverter.means.size(); ++index) {
            (index == 0 ? wholes : inputs).push_back({index == 0 ? serial : std::to_string(index), &inverter, index});
        }
        compare(inputs);
    }
    compare(wholes);
}

std::map<int, int> YieldWatch::low(std::string_view serial) const {
    std::map<int, int> found;
    const auto inverter = inverters_.find(serial);
    if (inverter == inverters_.end()) {
        return found;
    }
    bool input_is_low = false;
    for (int index = 0; const YieldSource& source : inverter->second.sources) {
        for (const Comparison& comparison : source.comparisons) {
            if (comparison.run.reported) {
                found[index] = static_cast<int>(std::lround(100 * comparison.run.of_usual));
            }
            input_is_low = input_is_low || (index > 0 && comparison.sags());
        }
        ++index;
    }
    // An input that is low, or about to be reported so, says more than the inverter that it pulls down.
    if (input_is_low) {
        found.erase(0);
    }
    return found;
}

} // namespace mapping
