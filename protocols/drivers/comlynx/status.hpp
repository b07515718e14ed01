// Names for each model's modes, events and hardware types.
#pragma once

#include "protocols/contract/naming.hpp"
#include "protocols/drivers/comlynx/parameters.hpp"

namespace protocols::comlynx {

std::span<const Mode> modes_of(Model model);
/// A UniLynx event's name, a TripleLynx event's category and number, or else the number.
std::string event_name(Model model, std::int64_t code);

struct Hardware {
    std::string name;
    std::optional<Decimal> rated_power{};
};
Hardware hardware_of(std::int64_t id);

inline constexpr int dlx_hardware_type = 20;
inline constexpr int flx_product_family = 3;

} // namespace protocols::comlynx
