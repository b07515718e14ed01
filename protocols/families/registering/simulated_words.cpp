#include "protocols/families/registering/simulated_words.hpp"

#include <fmt/format.h>

namespace protocols::registering {

SimulatedDescribedUnit::SimulatedDescribedUnit(const Dialect& dialect, const DescribedModel& model, std::string serial,
                                               Habits habits, int index, const Sky& sky)
    : SimulatedUnit(dialect, std::move(habits),
                    Generator{sky, static_cast<double>(model.rated_watts), 5'169'200.0 + 1'500'000.0 * index}),
      reads_(dialect), model_(model), serial_(std::move(serial)) {}

std::optional<Bytes> SimulatedDescribedUnit::answer(const Frame& request, const Generator::Output& output) {
    if (request.control != reads_.read_control) {
        return std::nullopt;
    }
    if (request.function == reads_.identity.function) {
        return identity();
    }
    if (request.function == reads_.description->function) {
        return model_.description;
    }
    if (request.function != reads_.live.function) {
        return std::nullopt;
    }
    Bytes data;
    for (const std::uint8_t code : model_.description) {
        append_scaled(data, word(code, output), 0);
    }
    return data;
}

Bytes SimulatedDescribedUnit::identity() const {
    return bytes_of(fmt::format("{}{:>6}{:<5}{:<16}{:<16}{:<16}3600", model_.phases, model_.rated_watts,
                                model_.firmware, model_.name, model_.maker, serial_));
}

double SimulatedDescribedUnit::word(std::uint8_t code, const Generator::Output& output) const {
    const double total = std::floor(output.total_wh / 100);
    const double pv_steps = 10 * output.pv_watts / output.pv_volts / model_.inputs;
    const double second_input = model_.inputs > 1 ? 1 : 0;
    switch (code) {
    case 0x00:
        return output.celsius * 10;
    case 0x01:
    case 0x40:
        return output.pv_volts * 10;
    case 0x02:
        return output.pv_volts * 10 * second_input;
    case 0x04:
        return pv_steps;
    case 0x05:
        return pv_steps * second_input;
    case 0x07:
    case 0x47:
        return std::floor(total / 0x10000);
    case 0x08:
    case 0x48:
        return std::fmod(total, 0x10000);
    case 0x09:
    case 0x49:
        return std::floor(output.hours / 0x10000);
    case 0x0A:
    case 0x4A:
        return std::fmod(std::floor(output.hours), 0x10000);
    case 0x0B:
    case 0x44:
        return output.watts;
    case 0x0C:
    case 0x4C:
        return output.sun > 0.001 ? 1 : 0;
    case 0x0D:
        return std::floor(output.today_wh / 10);
    case 0x41:
    case 0x81:
    case 0xC1:
        return 10 * output.watts / output.grid_volts / model_.phases;
    case 0x42:
    case 0x82:
    case 0xC2:
        return output.grid_volts * 10;
    case 0x43:
        return output.hertz * 100;
    case 0x45:
        return 0xFFFF;
    default:
        return 0;
    }
}

Bytes words_of(std::initializer_list<int> words) {
    Bytes bytes;
    for (const int word : words) {
        append_big_endian(bytes, word, 2);
    }
    return bytes;
}

Duration delay_of(const DescribedModel& model, int index) { return model.delay + 3ms * (index % 30); }

double stale_today_wh(const Generator::Output& output) {
    return output.awake_for < 90min ? output.yesterday_wh : output.today_wh;
}

} // namespace protocols::registering
