#include "protocols/families/registering/residual_scale.hpp"

namespace protocols::registering {
namespace {

constexpr Decimal milliampere{1, 3};
/// An inverter trips at 30 to 300 mA. That is 30 steps or more on the fine scale, and 3 at most on the coarse one.
constexpr std::int64_t fewest_fine_steps = 30;

} // namespace

Option ResidualScale::option() { return {"residual_current_scale", {"0.001", "0.1"}}; }

void ResidualScale::adopt(const Notes& notes) { step_ = Decimal::parse(note_in(notes, option().key)); }

void ResidualScale::apply(Values& values) const {
    constexpr std::array<Point, 4> points{"fault_residual_current", "fault_residual_current_l1",
                                          "fault_residual_current_l2", "fault_residual_current_l3"};
    for (const Point point : points) {
        const std::int64_t steps = number_at(values, point).value_or(Decimal{}).in_steps_of(milliampere);
        if (steps > 0 && (step_ || steps < fewest_fine_steps)) {
            values[point] = step_ ? Value{Decimal{steps} * *step_} : Value{};
        }
    }
}

} // namespace protocols::registering
