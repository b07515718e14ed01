#include "mapping/image/rebase.hpp"

#include <fmt/format.h>

namespace mapping {

std::optional<std::string> rebase_and_tell(Image& image) {
    const auto before = image.plant().number("energy_total");
    if (!image.rebase()) {
        return std::nullopt;
    }
    Decimal sum;
    std::string uncounted;
    for (const auto& [serial, member] : image.members()) {
        sum = sum + member.total().value_or(Decimal{});
        uncounted += member.yield() != nullptr && !member.total()
                         ? serial + " has given no total yet, and is not in the sum.\n"
                         : "";
    }
    return fmt::format("The plant's total was {}, and is now {} kWh: the sum of its inverters'.\n{}",
                       before ? before->str() + " kWh" : "unknown", sum.str(), uncounted);
}

} // namespace mapping
