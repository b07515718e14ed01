// An image with clocks, a disk and a register map, driven as the gateway drives it.
#pragma once

#include "mapping/registers/register_map.hpp"
#include "tests/mapping/disk.hpp"
#include "tests/support/catch.hpp"

#include <memory>

namespace tests {

using namespace mapping;
using namespace std::chrono_literals;

using Words = std::vector<std::uint16_t>;

Decimal dec(std::string_view text);
/// A number as text, or "null".
std::string shown(const Device& device, Point point);
/// Two characters a register, padded with NUL.
Words text_words(std::string text, std::size_t words);

class Rig {
public:
    /// The buses "roof" and "barn" are there, and up, unless the settings name others.
    explicit Rig(ImageSettings image_settings = {}, MapSettings register_settings = {});
    Rig(const Rig&) = delete;

    /// A 3 kW single-phase inverter with one input, and `more` points.
    void add(const std::string& serial, const std::vector<Point>& more = {}, const std::string& bus = "roof");
    /// Readings, then a tick, then a checkpoint if one is needed and `saving` is on.
    void read(const std::string& serial, const Readings& readings);
    /// Readings of power and counters. An empty text leaves a counter out.
    void report(const std::string& serial, int watts, std::string_view total, std::string_view today = "");
    /// The same once a minute, beginning a minute from now.
    void repeat(Duration duration, const std::string& serial, int watts, std::string_view total,
                std::string_view today = "");
    void wait(Duration duration);
    /// Loses all that is not on disk. The wall clock comes up off by `clock_error`.
    void restart(Duration downtime = {}, Duration clock_error = {});
    void step_clock(Duration step);

    [[nodiscard]] const Device& device(const std::string& serial) const;
    /// The plant's for an empty serial number.
    [[nodiscard]] std::string total(const std::string& serial) const { return shown(device(serial), "energy_total"); }
    [[nodiscard]] std::string today(const std::string& serial) const { return shown(device(serial), "energy_today"); }
    /// Empty if the read is refused.
    Words registers(int unit, int address, std::size_t count = 1);
    /// The exception code of a read; 0 if it is served.
    int exception(int unit, int address, std::size_t count = 1);
    [[nodiscard]] std::ptrdiff_t notices_with(std::string_view text) const;

    ImageSettings settings;
    MapSettings map_settings;
    Now now{Instant{} + 1000h, std::chrono::sys_days{std::chrono::June / 21 / 2026} + 12h};
    Disk disk;
    bool saving = true;
    std::vector<std::string> notices;
    std::vector<std::pair<std::string, std::string>> corrections; ///< serial number and detail
    std::map<std::string, Changes> changes;
    std::unique_ptr<Image> image;
    std::unique_ptr<RegisterMap> map;

private:
    void start();
};

} // namespace tests
