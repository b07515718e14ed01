// The replies of a grid meter, for an inverter that polls one and regulates itself by it.
#pragma once

#include "mapping/core/value.hpp"
#include "protocols/wire/bytes.hpp"

#include <array>
#include <functional>

namespace protocols::stand_in {

enum class Model : std::uint8_t { solax, sdm230, sdm630 };
inline constexpr std::array<std::string_view, 3> model_names{"solax", "sdm230", "sdm630"};
constexpr std::string_view name_of(Model model) { return model_names.at(static_cast<std::size_t>(model)); }
/// What the SDM230 that SolaX sells says that it is.
inline constexpr int solax_meter_type = 0x00A8;

struct Meter {
    Model model = Model::solax;
    int address = 1;
    int type = solax_meter_type; ///< for a SolaX, which chooses its next reads by it

    friend bool operator==(const Meter&, const Meter&) = default;
};

/// `watts` is positive for import. `detail` gives whatever else is known of the grid.
struct Figures {
    mapping::Decimal watts;
    std::function<std::optional<mapping::Decimal>(mapping::Point)> detail;
};

struct Reply {
    Bytes pdu;
    std::string request; ///< for people: "input registers 12 to 13"
    bool has_power = false;
    bool from_solax = false; ///< no other make is known to ask this
};

/// `pdu` has at least its function code.
Reply answer(const Meter& meter, ByteView pdu, const Figures& figures);

} // namespace protocols::stand_in
