// What an Aurora's state codes, alarm numbers and model letters mean.
#pragma once

#include "protocols/contract/driver.hpp"

namespace protocols::aurora {

/// `inverter` is the state of the power stage.
Readings read_state(std::uint8_t global, std::uint8_t inverter, std::uint8_t alarm);
/// With the code that the display shows: "W003 grid_failure".
std::string alarm_text(std::uint8_t alarm);

struct Model {
    std::string name;
    int phases = 0; ///< 0 where the letter does not tell, as for `watts`
    int watts = 0;
};
Model model_with(char letter);

} // namespace protocols::aurora
