// The parameters of each model, and the point that each stands for.
#pragma once

#include "protocols/bus/scheduler.hpp"
#include "protocols/drivers/comlynx/messages.hpp"

namespace protocols::comlynx {

enum class Model : std::uint8_t { triplelynx, unilynx, flx, slx, dlx };
/// As the configuration spells them, in the order of the enum.
std::vector<std::string> model_keys();
std::optional<Model> model_from_key(std::string_view key);
std::string_view name_of(Model model);

enum class Meaning : std::uint8_t { number, mode, event, version, hardware, text_piece };

struct Parameter {
    Point point;
    ParameterId id;
    int decimals;
    Tier tier;
    Meaning meaning = Meaning::number;
};

inline constexpr std::uint8_t ac_module = 4;
inline constexpr std::uint8_t communication_board = 8;
inline constexpr ParameterId hardware_type{communication_board, 0x1E, 0x14};
inline constexpr ParameterId product_family{communication_board, 0x1E, 0x32};
constexpr ParameterId mode_of(std::uint8_t module) { return {module, 0x0A, 0x02}; }

/// Power comes first and the mode second. The pieces of a text follow one another from its beginning.
const std::vector<Parameter>& parameters_of(Model model);

} // namespace protocols::comlynx
