#include "protocols/drivers/eversolar/simulator.hpp"

#include "protocols/drivers/eversolar/eversolar.hpp"
#include "protocols/families/registering/simulated_words.hpp"
#include "protocols/simulation/models.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace protocols::eversolar {
namespace {

using namespace registering;

struct Model : DescribedModel {
    std::string_view serial_start;
    Bytes after_offer;
    std::size_t identity_size;
    int high_error_word;
};

const std::array<Model, 3>& models() {
    const auto& layouts = code_book().layouts;
    static const std::array<Model, 3> all{{
        {{"tl1500", "      TL1500", "", "E1.00", 1500, 1, 1, layouts[0], 150ms}, "B8815006", {}, 77, 0},
        {{"zeverlution", "    ZL 2000S", "    ZEVERSolar", "E1.00", 2000, 1, 1, layouts[1], 800ms},
         "BS200060",
         {0x03, 0x06},
         147,
         0xFF00},
        {{"tlc4000", "     TLC4000", "Ever-Solar", "E1.00", 4000, 3, 2, layouts[2], 400ms},
         "SX000460",
         {0x00, 0x01},
         77,
         0xFF00},
    }};
    return all;
}

class Inverter : public SimulatedDescribedUnit {
public:
    Inverter(const Model& model, int index, const Sky& sky)
        : Inverter(model, fmt::format("{}{:08}", model.serial_start, index + 1), index, sky) {}

private:
    Inverter(const Model& model, const std::string& serial, int index, const Sky& sky)
        : SimulatedDescribedUnit(
              dialect(), model, serial,
              {bytes_of(serial + std::string{chars_of(model.after_offer)}), 0x0000, 0x0100, delay_of(model, index)},
              index, sky),
          model_(model) {}

    [[nodiscard]] bool powered(const Generator::Output& output) const override {
        return output.awake && (output.awake_for > 10min || output.awake_for / 1min % 2 == 0);
    }

    [[nodiscard]] Bytes identity() const override {
        Bytes data = SimulatedDescribedUnit::identity();
        if (model_.maker.empty()) {
            std::fill_n(data.begin() + 28, 16, 0);
        }
        append_text(data, "V610-01037-09", model_.identity_size - data.size(), '\0');
        return data;
    }

    [[nodiscard]] double word(std::uint8_t code, const Generator::Output& output) const override {
        if (code == 0x3E || code == 0x7E) {
            return model_.high_error_word;
        }
        return code == 0x7A ? 0xFFFF : SimulatedDescribedUnit::word(code, output);
    }

    void distort(const Frame& request, Bytes& wire) override {
        if (model_.maker.empty() && request == dialect().reading(wire[3], dialect().identity.function)) {
            wire.push_back(0x00);
        }
    }

    const Model& model_;
};

} // namespace

void add_simulator(Protocol& protocol) { simulate_with<Inverter>(protocol, models()); }

} // namespace protocols::eversolar
