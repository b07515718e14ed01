#include "gateway/app/stray_serials.hpp"

#include "gateway/system/log.hpp"
#include "mapping/core/text.hpp"

#include <algorithm>
#include <cctype>
#include <utility>

namespace gateway {
namespace {

/// Long enough for a full bus to be searched, and for the shaded inverters to wake.
constexpr Duration patience = std::chrono::minutes{30};
constexpr const char* grid_key = "grid.meter";

/// The same for two spellings that differ only in ways that a reader of a type plate cannot see.
std::string shape_of(std::string_view serial) {
    std::string shape;
    for (const char c : mapping::lower(serial)) {
        const char digit = c == 'o' ? '0' : (c == 'i' || c == 'l' ? '1' : c);
        if (std::isalnum(static_cast<unsigned char>(digit)) != 0 && (digit != '0' || !shape.empty())) {
            shape += digit;
        }
    }
    return shape;
}

} // namespace

StraySerials::StraySerials(const Config& config) {
    std::set<std::string> listed{""};
    const auto add = [&](const std::string& serial, const char* key) {
        if (listed.insert(serial).second) {
            unmatched_.push_back({serial, key});
        }
    };
    for (const auto& [serial, settings] : config.inverters) {
        configured_.insert(serial);
        add(serial, "inverters");
    }
    add(config.grid.meter, grid_key);
    for (const auto& user : config.modbus.blocks) {
        for (const auto& tag : user.block.tags) {
            add(tag.serial.value_or(""), "modbus.blocks");
        }
    }
}

void StraySerials::review(const mapping::Image& image, Instant now) {
    const Duration passed = now - std::exchange(reviewed_, now).value_or(now);
    if (unmatched_.empty()) {
        return;
    }
    // A meter answers all night, which says nothing of the daylight, unless there is nothing but meters.
    const bool no_inverter = image.number_of(mapping::DeviceKind::inverter) == 0;
    const auto online = [&](const auto& entry) {
        const mapping::Device& device = entry.second.device();
        return device.link() == mapping::Link::online && (no_inverter || mapping::nature_of(device.kind()).sleeps);
    };
    const bool was_patient = daylight_ < patience;
    daylight_ += std::ranges::any_of(image.members(), online) ? passed : Duration{};
    const bool patient = daylight_ < patience;
    if (std::exchange(layout_, image.layout_revision()) == image.layout_revision() && patient == was_patient) {
        return;
    }
    std::erase_if(unmatched_, [&](const Entry& entry) { return image.find(entry.serial) != nullptr; });
    // An inverter that has an entry of its own is not the one that was meant.
    std::vector<std::string> candidates;
    std::map<std::string, std::string> by_shape;
    for (const auto& [serial, member] : image.members()) {
        if (!configured_.contains(serial)) {
            candidates.push_back(serial);
            by_shape[shape_of(serial)] = serial;
        }
    }
    for (Entry& entry : unmatched_) {
        const auto alike = by_shape.find(shape_of(entry.serial));
        if (entry.warning.empty() && (!patient || alike != by_shape.end())) {
            const auto choices = alike != by_shape.end() ? std::span<const std::string>{&alike->second, 1} : candidates;
            entry.warning =
                fmt::format("{} under {} matches no {} that has answered{}", mapping::quote(entry.serial), entry.key,
                            entry.key == grid_key ? "meter" : "inverter", mapping::suggestion(entry.serial, choices));
            log::warning("{}", entry.warning);
        }
    }
}

std::vector<std::string> StraySerials::warnings() const {
    std::vector<std::string> all;
    for (const Entry& entry : unmatched_) {
        if (!entry.warning.empty()) {
            all.push_back(entry.warning);
        }
    }
    return all;
}

} // namespace gateway
