#include "tests/year/glitches.hpp"

#include <algorithm>
#include <utility>

namespace tests {
namespace {

using namespace mapping;
using namespace std::chrono_literals;

/// In tenths of a kWh.
constexpr std::array sizes{3, 9, 20, 40, 128, 500, 3'000, 20'000, 65'536, 4'000'000};
/// The half hour that a correction takes, and a reading or two to spare.
constexpr Duration proof = 50min;

} // namespace

Glitches::Glitches(const std::map<std::string, double>& first, Instant last) : last_(last) {
    for (const auto& [serial, error] : first) {
        troubles_[serial] = {.error = Decimal::from_double(error, 1).value_or(Decimal{}),
                             .length = 20min,
                             .frozen = true,
                             .proof_needed = proof};
    }
}

Readings Glitches::pass(const std::string& serial, Readings readings, Instant now) {
    if (!troubles_.contains(serial)) {
        return readings;
    }
    Trouble& trouble = troubles_.at(serial);
    if (const auto power = number_in(readings, "ac_power")) {
        trouble.producing = *power > Decimal{};
    }
    for (auto& [point, value] : readings) {
        if (const auto truth = number_in(value); point == Point{"energy_total"} && truth && *truth > Decimal{}) {
            value = say(trouble, *truth, now);
        }
    }
    return readings;
}

void Glitches::begin(Trouble& trouble) {
    const int size = sizes.at(static_cast<std::size_t>(below(std::ssize(sizes))));
    // Every total is above the largest size that is taken off it.
    trouble.error = Decimal{size <= 20'000 && below(3) == 0 ? -size : size, 1};
    const bool brief = below(2) == 0;
    trouble.length = 1min * below(brief ? 5 : 120);
    trouble.frozen = below(2) == 0;
    trouble.next = trouble.proved = never;
    trouble.began.reset();
    trouble.said.reset();
    // A brief one that is far off must never show.
    trouble.proof_needed = brief && size >= 40 ? 0s : proof;
    ++count_;
}

Decimal Glitches::say(Trouble& trouble, Decimal truth, Instant now) {
    if (now >= trouble.next && now < last_) {
        begin(trouble);
    }
    trouble.began = trouble.began.value_or(now);
    if (now - *trouble.began <= trouble.length) {
        trouble.said = trouble.frozen && trouble.said ? *trouble.said : truth + trouble.error;
        return *trouble.said;
    }
    const Duration passed = now - std::exchange(trouble.proved, now);
    trouble.proof_needed -= trouble.producing ? std::clamp<Duration>(passed, 0s, 10min) : 0s;
    if (!trouble.excused() && trouble.next == never) {
        // Before sunrise, so that it is the first thing said at dawn, or at some time of the day.
        const Duration time_of_day = below(2) == 0 ? 5h : 7h + 1min * below(13 * 60);
        trouble.next = std::chrono::floor<std::chrono::days>(now) + 24h * (2 + below(4)) + time_of_day;
    }
    return truth;
}

void Glitches::note_start() {
    for (auto& [serial, trouble] : troubles_) {
        trouble.proof_needed = trouble.excused() ? proof : 0s;
        trouble.proved = never;
    }
}

bool Glitches::excuses_any() const {
    return std::ranges::any_of(troubles_, [](const auto& entry) { return entry.second.excused(); });
}

} // namespace tests
