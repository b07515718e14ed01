#include "protocols/drivers/jfy/simulator.hpp"

#include "protocols/drivers/jfy/jfy.hpp"
#include "protocols/drivers/jfy/reader.hpp"
#include "protocols/families/registering/simulated_words.hpp"
#include "protocols/simulation/models.hpp"

#include <fmt/format.h>

namespace protocols::jfy {
namespace {

using namespace std::chrono_literals;

struct Model : registering::DescribedModel {
    double steps_per_watt;
    double steps_per_hertz;
    std::uint64_t first_serial;
};

const std::array<Model, 3>& models() {
    const auto& layouts = code_book().layouts;
    static const std::array<Model, 3> all{{
        {{"jsi", "JSI-3000TL", "JFY", "M1.01", 3000, 1, 1, layouts[0], 60ms}, 1, 100, 1'513'000'000'001},
        {{"suntree", "SUNTREE 10000TL", "JFY", "M1.01", 10000, 3, 2, layouts[2], 60ms}, 1, 10, 58'100'000'000'001},
        {{"suntwins", "SunTwins 5000TL", "JFY", "M1.01", 5000, 1, 2, layouts[1], 60ms}, 10, 100, 1'522'000'000'001},
    }};
    return all;
}

class Inverter : public registering::SimulatedDescribedUnit {
public:
    Inverter(const Model& model, int index, const Sky& sky)
        : Inverter(model, model.first_serial + static_cast<std::uint64_t>(index), index, sky) {}

private:
    Inverter(const Model& model, std::uint64_t serial, int index, const Sky& sky)
        : SimulatedDescribedUnit(dialect(), model, std::to_string(serial),
                                 {bytes_of(fmt::format("{:<16}", serial)), 0x00, 0x00, model.delay, serial}, index,
                                 sky),
          model_(model) {}

    std::optional<Bytes> answer(const Frame& request, const Generator::Output& output) override {
        if (request.control == control_read && request.function == read_settings_description) {
            return Bytes{0x40, 0x41, 0x44, 0x45, 0x46, 0x47};
        }
        if (request.control == control_read && request.function == read_settings) {
            return registering::words_of({1500, 60, 1840, 2645, 4750, 5150});
        }
        return SimulatedDescribedUnit::answer(request, output);
    }

    void distort(const Frame& request, Bytes& wire) override {
        if (model_.phases == 3 && request.control == control_read && request.function == read_settings) {
            wire.erase(wire.end() - 6, wire.end() - 4);
        }
    }

    [[nodiscard]] double word(std::uint8_t code, const Generator::Output& output) const override {
        const double usual = SimulatedDescribedUnit::word(code, output);
        switch (code) {
        case 0x09:
        case 0x0A:
        case 0x49:
        case 0x4A:
            return model_.inputs == 1 ? usual : 0;
        case 0x0B:
        case 0x44:
            return usual * model_.steps_per_watt;
        case 0x0D:
            return std::floor(registering::stale_today_wh(output) / 10);
        case 0x41:
        case 0x81:
        case 0xC1:
            return std::hypot(usual, 3);
        case 0x43:
            return output.hertz * model_.steps_per_hertz;
        default:
            return usual;
        }
    }

    const Model& model_;
};

} // namespace

void add_simulator(Protocol& protocol) { simulate_with<Inverter>(protocol, models()); }

} // namespace protocols::jfy
