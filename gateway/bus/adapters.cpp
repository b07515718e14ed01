#include "gateway/bus/adapters.hpp"

#include "mapping/core/text.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace gateway {
namespace {

namespace fs = std::filesystem;

std::set<fs::path> entries_of(const fs::path& folder) {
    std::error_code absent;
    return {fs::directory_iterator{folder, absent}, fs::directory_iterator{}};
}

bool seems_foreign(const fs::path& link) {
    const std::string name = mapping::lower(link.filename().string());
    return std::ranges::any_of(
        mapping::split("zigbee zwave z-wave zooz aeotec 0658_0200 conbee sonoff skyconnect nabu slzb enocean rfx "
                       "modem quectel simtech huawei gps gnss u-blox arduino espressif victron p1_conv",
                       ' '),
        [&](std::string_view word) { return name.contains(word); });
}

} // namespace

std::vector<Adapter> list_adapters(const fs::path& dev) {
    std::map<fs::path, Adapter> by_device;
    std::error_code gone;
    for (const fs::path& device : entries_of(dev)) {
        if (const std::string name = device.filename().string();
            name.starts_with("ttyUSB") || name.starts_with("ttyACM")) {
            by_device[fs::weakly_canonical(device, gone)] = {device.string()};
        }
    }
    // Two cheap adapters can have one name in by-id, which then goes to whichever came last. Their sockets differ.
    for (const char* folder : {"serial/by-path", "serial/by-id"}) {
        for (const fs::path& link : entries_of(dev / folder)) {
            by_device[fs::weakly_canonical(link, gone)] = {link.string(), seems_foreign(link)};
        }
    }
    std::vector<Adapter> adapters;
    adapters.reserve(by_device.size());
    for (auto& [device, adapter] : by_device) {
        adapters.push_back(std::move(adapter));
    }
    return adapters;
}

} // namespace gateway
