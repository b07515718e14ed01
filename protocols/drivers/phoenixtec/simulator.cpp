#include "protocols/drivers/phoenixtec/simulator.hpp"

#include "protocols/drivers/phoenixtec/phoenixtec.hpp"
#include "protocols/families/registering/simulated_words.hpp"
#include "protocols/simulation/models.hpp"

#include <fmt/format.h>

namespace protocols::phoenixtec {
namespace {

using namespace registering;

const std::array<DescribedModel, 2>& models() {
    const auto& layouts = code_book().layouts;
    static const std::array<DescribedModel, 2> all{{
        {"cms2000", "    CMS 2000", "PHOENIXTEC", "A1.00", 2000, 1, 1, layouts[0], 60ms},
        {"sunezy600e", "   SunEzy 600E", "PHOENIXTEC", "S1.00", 4600, 1, 2, layouts[1], 110ms},
    }};
    return all;
}

class Inverter : public SimulatedDescribedUnit {
public:
    Inverter(const DescribedModel& model, int index, const Sky& sky)
        : Inverter(model, fmt::format("0900BO{:04}", index + 1), index, sky) {}

private:
    Inverter(const DescribedModel& model, const std::string& serial, int index, const Sky& sky)
        : SimulatedDescribedUnit(dialect(), model, serial + std::string(6, '\0'),
                                 {bytes_of(serial), 0x0000, 0x0100, delay_of(model, index)}, index, sky) {}

    [[nodiscard]] bool sunezy() const { return model().inputs > 1; }

    std::optional<Bytes> answer(const Frame& request, const Generator::Output& output) override {
        if (request.control == dialect().read_control && request.function == read_settings_description) {
            return Bytes{0x40, 0x41, 0x44, 0x45, 0x46, 0x47, 0x48, 0x49};
        }
        if (request.control == dialect().read_control && request.function == read_settings) {
            return words_of({1500, 30, 1920, 2560, 4751, 5019, sunezy() ? 2500 : 0xFFFF, sunezy() ? 750 : 0xFFFF});
        }
        return SimulatedDescribedUnit::answer(request, output);
    }

    [[nodiscard]] double word(std::uint8_t code, const Generator::Output& output) const override {
        if (code == 0x0D) {
            return std::floor(stale_today_wh(output) / 10);
        }
        return code == 0x45 && sunezy() ? 0 : SimulatedDescribedUnit::word(code, output);
    }
};

} // namespace

void add_simulator(Protocol& protocol) { simulate_with<Inverter>(protocol, models()); }

} // namespace protocols::phoenixtec
