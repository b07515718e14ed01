#include "tests/mapping/rig.hpp"

#include <algorithm>

namespace tests {

Decimal dec(std::string_view text) {
    const auto number = Decimal::parse(text);
    if (!number) {
        throw std::invalid_argument(std::string{text});
    }
    return *number;
}

std::string shown(const Device& device, Point point) {
    return is_known(device.value(point)) ? device.text(point) : "null";
}

Words text_words(std::string text, std::size_t words) {
    text.resize(2 * words, '\0');
    Words result;
    for (std::size_t i = 0; i < text.size(); i += 2) {
        result.push_back(static_cast<std::uint16_t>((text[i] & 0xFF) * 256 + (text[i + 1] & 0xFF)));
    }
    return result;
}

Rig::Rig(ImageSettings image_settings, MapSettings register_settings)
    : settings(std::move(image_settings)), map_settings(std::move(register_settings)) {
    if (settings.buses.empty()) {
        settings.buses = {{.name = "roof"}, {.name = "barn"}};
    }
    map_settings.gateway = {settings.name, "1.2.3", [this] { return whole_seconds(now.steady - Instant{} - 1000h); }};
    start();
}

void Rig::start() {
    image = std::make_unique<Image>(
        settings,
        Image::Events{
            [this](const Device& changed, Changes what) { changes[changed.serial()].add(what); },
            [this](const std::string& message, bool) { notices.push_back(message); },
            [this](const std::string& serial, const std::string& detail) { corrections.emplace_back(serial, detail); }},
        now);
    map = std::make_unique<RegisterMap>(*image, map_settings);
    image->restore(disk.read(), now);
    for (const auto& bus : settings.buses) {
        image->set_port(bus.name, true, now);
    }
}

void Rig::add(const std::string& serial, const std::vector<Point>& more, const std::string& bus) {
    Identity identity{.serial = serial, .protocol = "test", .address = "7", .points = more};
    identity.points.insert(identity.points.end(), {"ac_voltage_l1", "ac_current_l1", "ac_frequency", "temperature",
                                                   "pv1_voltage", "pv1_current", "mode_code"});
    image->introduce(bus, identity, now);
    image->update(bus, serial,
                  {{"manufacturer", "Acme"}, {"model", "Sun 3"}, {"firmware", "V1.00"}, {"rated_power", Decimal{3000}}},
                  now);
}

void Rig::read(const std::string& serial, const Readings& readings) {
    image->update(device(serial).text("bus"), serial, readings, now);
    wait({});
}

void Rig::report(const std::string& serial, int watts, std::string_view total, std::string_view today) {
    Readings readings{{"ac_power", Decimal{watts}}};
    if (!total.empty()) {
        readings.push_back({"energy_total", dec(total)});
    }
    if (!today.empty()) {
        readings.push_back({"energy_today", dec(today)});
    }
    read(serial, readings);
}

void Rig::repeat(Duration duration, const std::string& serial, int watts, std::string_view total,
                 std::string_view today) {
    for (; duration > Duration{}; duration -= 1min) {
        now = {now.steady + 1min, now.wall + 1min};
        report(serial, watts, total, today);
    }
}

void Rig::wait(Duration duration) {
    now = {now.steady + duration, now.wall_at(now.steady + duration)};
    image->tick(now);
    if (saving && image->unsaved() != Image::Unsaved::nothing) {
        disk.save(*image, now);
    }
}

void Rig::restart(Duration downtime, Duration clock_error) {
    // The steady clock means nothing across a reboot.
    now = {Instant{} + 20s, now.wall_at(now.steady + downtime + clock_error)};
    start();
}

void Rig::step_clock(Duration step) {
    now.wall = now.wall_at(now.steady + step);
    wait({});
}

const Device& Rig::device(const std::string& serial) const {
    const Device* found = image->device(serial);
    if (found == nullptr) {
        throw std::out_of_range(serial);
    }
    return *found;
}

Words Rig::registers(int unit, int address, std::size_t count) {
    Words words(count);
    return map->read(unit, address, words) ? words : Words{};
}

int Rig::exception(int unit, int address, std::size_t count) {
    Words words(count);
    const auto result = map->read(unit, address, words);
    return result ? 0 : static_cast<int>(result.error());
}

std::ptrdiff_t Rig::notices_with(std::string_view text) const {
    return std::ranges::count_if(notices, [&](const std::string& notice) { return notice.contains(text); });
}

} // namespace tests
