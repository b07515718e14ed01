#include "protocols/drivers/delta/reader.hpp"

#include "protocols/drivers/delta/delta.hpp"
#include "protocols/drivers/delta/status.hpp"
#include "protocols/families/addressed/fittings.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace protocols::delta {
namespace {

using addressed::Understood;

constexpr std::size_t part_number_size = 11;
constexpr std::size_t date_size = 4;
constexpr std::size_t central_size = 245;
/// Between these two, a voltage is one to neutral. Below them the grid is down.
constexpr Decimal least_of_a_grid{50};
constexpr Decimal between_phases{330};

/// Of two insulation resistances the lower counts, and 0 is one that was not measured. All else adds up.
Readings read_fields(const Layout& layout, ByteView data) {
    Readings readings;
    for (const Field& field : layout.fields) {
        const auto number = number_in(field.read(data));
        const bool insulation = field.point == Point{"insulation_resistance"};
        const auto first = std::ranges::find(readings, field.point, &mapping::Reading::point);
        if (insulation && number == Decimal{}) {
            continue;
        }
        if (first == readings.end()) {
            readings.push_back({field.point, value_of(number)});
        } else if (const auto other = number_in(first->value); other && number) {
            first->value = insulation ? std::min(*other, *number) : *other + *number;
        }
    }
    return readings;
}

class Reader : public addressed::UnitReader {
public:
    Understood read(const Frame* /*request*/, const Frame& reply) override {
        const ByteView data = reply.data;
        const int command = command_of(reply);
        if (reply.destination == refused) {
            return command == everything
                       ? Understood::failed(
                             "refuses the request for its readings; it may be an SI 3300 before firmware 8")
                       : Understood{addressed::Verdict::lacking};
        }
        if (command == everything) {
            return read_everything(data);
        }
        if (command == identification && data.size() >= 2) {
            variant_ = data[1];
            std::string name = text_field(data.subspan(2));
            name.erase(name.find_last_not_of(", ") + 1);
            return {.readings = {{"model", name.empty() ? fmt::format("variant {}", variant_) : name},
                                 {"device_type", Decimal{data[0]}},
                                 {"device_subtype", Decimal{variant_}}}};
        }
        if (command == firmware && (data.size() == 2 || data.size() == 3)) {
            Bytes parts = reply.data;
            if (variant_ == minor_first) {
                std::swap(parts[0], parts[1]);
            }
            return {.readings = {{"firmware", fmt::format("{}", fmt::join(parts, "."))}}};
        }
        return {};
    }

    [[nodiscard]] std::optional<std::string> serial() const override { return serial_; }

    [[nodiscard]] std::vector<addressed::Item> items() const override {
        return {{query(everything), Tier::vital},
                {query(identification), Tier::identity},
                {query(firmware), Tier::identity}};
    }

private:
    /// The SI 3300 sends its firmware's two numbers the other way round.
    static constexpr int minor_first = 3;

    Understood read_everything(ByteView data) {
        const Layout* layout = layout_of(data.size());
        if (layout == nullptr) {
            return Understood::failed(
                data.size() == central_size
                    ? "is a CS or CM central unit, whose readings are not understood"
                    : fmt::format("sends {} bytes of readings, which fit no known layout", data.size()));
        }
        variant_ = layout->name == "SI3" ? minor_first : variant_;
        const ByteView after_part = data.subspan(part_number_size);
        serial_ = text_field(after_part.first(layout->serial_size));
        Readings readings = read_fields(*layout, data);
        fittings_.filter(readings);
        sort_voltages(readings, layout->family);
        add_status(readings, layout->family, data.subspan(layout->status_offset));
        readings.insert(readings.end(),
                        {{"manufacturer", "Delta"},
                         {"product_number", text_field(data.first(part_number_size))},
                         {"manufactured", text_field(after_part.subspan(layout->serial_size, date_size))}});
        if (!serial_->empty()) {
            readings.push_back({"serial", *serial_});
        }
        return {.readings = readings};
    }

    /// Three-phase RPI units give the voltages between phases, which shows only while there is a grid.
    void sort_voltages(Readings& readings, Family family) {
        highest_voltage_ = std::max(highest_voltage_, number_in(readings, "ac_voltage_l1").value_or(Decimal{}));
        const bool grid_seen = highest_voltage_ > least_of_a_grid;
        const bool three_phase = fittings_.has("ac_voltage_l2");
        for (int index = 0; index < 3; ++index) {
            const auto found =
                std::ranges::find(readings, Point{"ac_voltage_l1"}.after(index), &mapping::Reading::point);
            if (found != readings.end() && three_phase && highest_voltage_ > between_phases) {
                found->point = Point{"ac_voltage_l1_l2"}.after(index);
            } else if (found != readings.end() && family == Family::rpi && !grid_seen) {
                readings.erase(found);
            }
        }
        if (grid_seen || family == Family::solivia) {
            readings.push_back({"phases", Decimal{three_phase ? 3 : 1}});
        }
    }

    std::optional<std::string> serial_;
    int variant_ = 0;
    Decimal highest_voltage_;
    addressed::Fittings fittings_;
};

} // namespace

std::unique_ptr<addressed::UnitReader> make_reader() { return std::make_unique<Reader>(); }

std::vector<Point> all_points() {
    std::vector<Point> points{"serial",           "manufacturer",    "model",          "product_number",
                              "manufactured",     "device_type",     "device_subtype", "firmware",
                              "phases",           "state",           "faults",         "ac_voltage_l1_l2",
                              "ac_voltage_l2_l3", "ac_voltage_l3_l1"};
    for (const Layout& layout : layouts()) {
        std::ranges::transform(layout.fields, std::back_inserter(points), &Field::point);
    }
    return points;
}

} // namespace protocols::delta
