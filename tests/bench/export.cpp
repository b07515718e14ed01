// Prints, for each meter delay and each law, the Wh a day exported over the limit and the Wh given up.
#include "tests/support/export_laws.hpp"

#include <fmt/format.h>

namespace {

using namespace tests::house;

constexpr unsigned days = 20;

void measure(std::string_view name, Duration delay, const std::function<std::function<void()>(House&)>& law_for) {
    Score sum;
    for (unsigned seed = 101; seed <= 100 + days; ++seed) {
        House house = seeded_day(seed, delay);
        house.run(day_length, law_for(house));
        sum = {sum.over_wh + house.score.over_wh, sum.given_up_wh + house.score.given_up_wh};
    }
    fmt::print("{} {} {:.0f} {:.0f}\n", mapping::to_seconds(delay), name, sum.over_wh / days, sum.given_up_wh / days);
}

} // namespace

int main() {
    for (const Duration delay : {200ms, 1000ms, 3000ms}) {
        measure("pvgate", delay,
                [](House& house) { return [gateway = std::make_shared<Gateway>(house)] { (*gateway)(); }; });
        measure("ideal", delay, ideal_law);
        measure("OpenDTU-OnBattery", delay, opendtu_law);
        measure("HoymilesZeroExport", delay, hoymiles_law);
    }
}
