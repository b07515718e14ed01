#include "protocols/drivers/samil/simulator.hpp"

#include "protocols/drivers/samil/samil.hpp"
#include "protocols/families/registering/simulated_words.hpp"
#include "protocols/simulation/models.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace protocols::samil {
namespace {

using namespace registering;

const std::array<DescribedModel, 3>& models() {
    const auto& layouts = code_book().layouts;
    static const std::array<DescribedModel, 3> all{{
        {"river1100", "   SR 1100TL-S", "SamilPower", "V1.30", 1100, 1, 1, layouts[0], 900ms},
        {"river4500", "   SR 4500TL-D", "SamilPower", "V1.30", 4500, 1, 2, layouts[1], 600ms},
        {"lake", "SL  10000TL-PM", "SamilPower", "V2.61", 10000, 3, 2, layouts[2], 300ms},
    }};
    return all;
}

/// The code that the other dialects have for the same word.
std::uint8_t usual_code(std::uint8_t code) {
    static const std::map<std::uint8_t, std::uint8_t> others{
        {0x11, 0x0D}, {0x2F, 0x00}, {0x31, 0x41}, {0x32, 0x42}, {0x33, 0x43}, {0x34, 0x44}, {0x35, 0x47},
        {0x36, 0x48}, {0x51, 0x41}, {0x52, 0x42}, {0x53, 0x43}, {0x71, 0x41}, {0x72, 0x42}, {0x73, 0x43}};
    return others.contains(code) ? others.at(code) : code;
}

class Inverter : public SimulatedDescribedUnit {
public:
    Inverter(const DescribedModel& model, int index, const Sky& sky)
        : Inverter(model, fmt::format("AS500BX{:03}", index + 1), index, sky) {}

private:
    Inverter(const DescribedModel& model, const std::string& serial, int index, const Sky& sky)
        : SimulatedDescribedUnit(dialect(), model, serial + std::string(6, '\0'),
                                 {bytes_of(serial), 0x0000, 0x0000, delay_of(model, index)}, index, sky) {}

    [[nodiscard]] bool is(std::string_view key) const { return model().key == key; }

    std::optional<Bytes> answer(const Frame& request, const Generator::Output& output) override {
        const bool settings = std::ranges::count(dialect().unasked, request.function, &Read::function) != 0;
        return SimulatedDescribedUnit::answer(request, output).value_or(settings ? Bytes{} : Bytes{nack});
    }

    [[nodiscard]] Bytes identity() const override {
        Bytes data = SimulatedDescribedUnit::identity();
        data.front() = is("lake") ? '2' : '1';
        data.at(28 + model().maker.size()) = 0;
        data.resize(60);
        return data;
    }

    [[nodiscard]] double word(std::uint8_t code, const Generator::Output& output) const override {
        const bool hours = code == 0x09 || code == 0x0A;
        if (is("river4500") && output.sun < 1e-6 && !hours && code != 0x11 && code != 0x35 && code != 0x36) {
            return code == 0x0C ? 5 : 0;
        }
        if (is("river1100") && (hours || code == 0x00)) {
            return 0;
        }
        return code == 0x27 || code == 0x28 ? output.pv_watts / 2
                                            : SimulatedDescribedUnit::word(usual_code(code), output);
    }

    void distort(const Frame& request, Bytes& wire) override {
        if (is("lake") && request == dialect().broadcast(Registering::query)) {
            append(wire, dialect().codec->encode({0x00FF, 0x0000, 0x00, 0x00, {nack}}));
        }
        if (!is("river1100")) {
            return;
        }
        if (request == dialect().reading(wire[3], dialect().live.function)) {
            // The total's high word ends five bytes from the end.
            wire.end()[-2] = static_cast<std::uint8_t>(wire.end()[-2] + wire.end()[-5]);
        }
        stray_ = static_cast<std::uint8_t>(stray_ * 5 + 0x53);
        wire.push_back(stray_);
    }

    std::uint8_t stray_ = 0;
};

} // namespace

void add_simulator(Protocol& protocol) { simulate_with<Inverter>(protocol, models()); }

} // namespace protocols::samil
