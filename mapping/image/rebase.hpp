// Setting the plant's total to the sum of its inverters', as a person asks for it.
#pragma once

#include "mapping/image/image.hpp"

namespace mapping {

/// Says what has been done. Nothing, with nothing changed, if no inverter has a total.
std::optional<std::string> rebase_and_tell(Image& image);

} // namespace mapping
