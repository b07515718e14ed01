#include "protocols/families/addressed/fittings.hpp"

namespace protocols::addressed {
namespace {

/// The part of a point's name that says which phase or input it is of. Empty for the first, which all devices have.
std::string_view fitting_of(Point point) {
    for (const std::string_view part : {"pv2_", "pv3_", "_l2", "_l3"}) {
        if (point.name().starts_with(part) || point.name().ends_with(part)) {
            return part;
        }
    }
    return {};
}

} // namespace

void Fittings::filter(Readings& readings) {
    for (const auto& [point, value] : readings) {
        if (number_in(value).value_or(Decimal{}) != Decimal{}) {
            shown_.insert(fitting_of(point));
        }
    }
    std::erase_if(readings, [this](const mapping::Reading& reading) { return !has(reading.point); });
}

bool Fittings::has(Point point) const { return fitting_of(point).empty() || shown_.contains(fitting_of(point)); }

} // namespace protocols::addressed
