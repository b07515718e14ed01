#include "mapping/registers/native.hpp"

#include "mapping/image/image.hpp"

#include <fmt/format.h>

namespace mapping {
namespace {

constexpr int directory_start = 100;
constexpr int directory_entry_words = 20;

Tag native_tag(Point point) {
    auto encoding = Encoding::int32;
    int words = 2;
    if (point.kind() == Kind::lifetime) {
        encoding = Encoding::int64;
        words = 4;
    } else if (point.kind() == Kind::code) {
        encoding = Encoding::uint32;
    } else if (point.kind() == Kind::choice) {
        encoding = Encoding::uint16;
        words = 1;
    } else if (point.kind() == Kind::text || point.kind() == Kind::list) {
        encoding = Encoding::string;
        words = point.kind() == Kind::text ? 16 : 32;
    }
    return point_tag(point, point.info().address, encoding, words, Decimal{1, point.quantity().decimals});
}

Tag fixed_tag(int address, std::string name, Encoding encoding, int words, const Value& value) {
    return Tag{.address = address,
               .name = std::move(name),
               .encoding = encoding,
               .words = words,
               .read = [value](const Device&) { return value; }};
}

} // namespace

const Block& native_block() {
    static const Block block = [] {
        Block points{.name = "points", .filler = 0xFFFF};
        for (const Point point : Point::all()) {
            points.tags.push_back(native_tag(point));
        }
        return points;
    }();
    return block;
}

Block gateway_block(const GatewayFacts& facts, std::span<const Device* const> devices) {
    Block block{.name = "gateway"};
    auto& tags = block.tags;
    tags.push_back({.address = 0,
                    .name = "heartbeat",
                    .encoding = Encoding::uint32,
                    .words = 2,
                    .unit = "s",
                    .read = [uptime = facts.uptime_seconds](const Device&) { return Value{Decimal{uptime()}}; }});
    tags.push_back(point_tag("inverters", 2, Encoding::uint16, 1, Decimal{1}));
    tags.push_back(point_tag("inverters_online", 3, Encoding::uint16, 1, Decimal{1}));
    tags.push_back(point_tag("inverters_lost", 4, Encoding::uint16, 1, Decimal{1}));
    tags.push_back(
        {.address = 5, .name = "plant_unit", .read = [](const Device& plant) { return Value{Decimal{plant.unit()}}; }});
    tags.push_back(fixed_tag(6, "directory_entries", Encoding::uint16, 1, Decimal{std::ssize(devices)}));
    tags.push_back(fixed_tag(10, "name", Encoding::string, 16, facts.name));
    tags.push_back(fixed_tag(26, "version", Encoding::string, 8, facts.version));
    int address = directory_start;
    for (const Device* device : devices) {
        const auto entry = fmt::format("entry{}_", (address - directory_start) / directory_entry_words + 1);
        tags.push_back(fixed_tag(address, entry + "unit", Encoding::uint16, 1, Decimal{device->unit()}));
        Tag& link = tags.emplace_back(point_tag("link", address + 1, Encoding::uint16, 1, Decimal{1}));
        link.name.insert(0, entry);
        link.serial = device->serial();
        const Decimal kind{static_cast<int>(device->kind())};
        tags.push_back(fixed_tag(address + 2, entry + "kind", Encoding::uint16, 1, kind));
        tags.push_back(fixed_tag(address + 4, entry + "serial", Encoding::string, 16, device->serial()));
        address += directory_entry_words;
    }
    // Unused entries read as 0, so that a client can read the directory at one size.
    tags.push_back(fixed_tag(directory_start + highest_unit * directory_entry_words, "directory_end", Encoding::uint16,
                             1, Decimal{}));
    return block;
}

} // namespace mapping
