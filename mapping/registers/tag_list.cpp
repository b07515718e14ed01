#include "mapping/registers/tag_list.hpp"

#include "mapping/registers/description.hpp"

#include <algorithm>

namespace mapping {
namespace {

class Lister {
public:
    Lister(const Image& image, const MapSettings& settings) : image_(image), settings_(settings) {}

    /// `device` is null for an inverter that is not known yet.
    void add_device(const Device* device, const SunSpecShape& shape) {
        const std::string unit = device != nullptr ? std::to_string(device->unit()) : "any";
        const bool plant = device != nullptr && device->is_plant();
        const auto serial = device != nullptr ? std::optional{device->serial()} : std::nullopt;
        Block points = native_block();
        std::erase_if(points.tags, [&](const Tag& tag) {
            const auto point = Point::find(tag.name);
            return device != nullptr && point && !device->has(*point);
        });
        add(unit, serial, points);
        add(unit, serial, sunspec_block(shape));
        for (const UserBlock& user : settings_.blocks) {
            if (user.unit == 0 && (user.serial ? user.serial == serial : !plant)) {
                add(unit, serial, user.block);
            }
        }
    }

    void add(const std::string& unit, const std::optional<std::string>& serial, const Block& block) {
        for (const Tag& tag : block.tags) {
            const auto source = tag.serial ? tag.serial : serial;
            const Member* member = image_.find(source.value_or(""));
            const bool text = tag.encoding == Encoding::string;
            const char* order = tag.low_word_first ? "low_first" : "high_first";
            // Six digits throughout, since five would make wire address 0 look like SunSpec's 40001.
            table_.push_back(
                {unit, source == "" ? "plant" : source.value_or(""), member != nullptr ? member->bus().name : "",
                 block.name, tag.name, std::to_string(tag.address), std::to_string(400'001 + tag.address),
                 std::string{name_of(tag.encoding)}, std::to_string(tag.words), text ? "" : tag.scale.str(),
                 std::string{tag.unit}, text || tag.words == 1 ? "" : order, description_of(tag)});
        }
    }

    Table finish() { return std::move(table_); }

private:
    const Image& image_;
    const MapSettings& settings_;
    Table table_{{"unit_id", "inverter", "bus", "block", "name", "address", "register", "type", "words", "scale",
                  "unit", "word_order", "description"}};
};

} // namespace

Table tag_list(const Image& image, const MapSettings& settings) {
    std::vector<const Device*> devices;
    for (const auto& [serial, member] : image.members()) {
        if (member.device().unit() != 0) {
            devices.push_back(&member.device());
        }
    }
    std::ranges::stable_sort(devices, {}, &Device::unit);
    Lister lister{image, settings};
    lister.add("255", std::nullopt, gateway_block(settings.gateway, devices));
    for (const Device* device : devices) {
        lister.add_device(device, SunSpecShape::of(*device, settings.plant_max_power));
    }
    if (devices.empty()) {
        lister.add_device(nullptr, {.pv_inputs = 3});
    }
    lister.add_device(&image.plant(), SunSpecShape::of(image.plant(), settings.plant_max_power));
    for (const UserBlock& user : settings.blocks) {
        if (user.unit != 0) {
            lister.add(std::to_string(user.unit), user.serial.value_or(""), user.block);
        } else if (user.serial && image.device(*user.serial) == nullptr) {
            lister.add("not found yet", user.serial, user.block);
        }
    }
    return lister.finish();
}

} // namespace mapping
