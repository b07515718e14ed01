// The Modbus address space of one listener: which unit is which device, and what its registers hold.
#pragma once

#include "mapping/image/image.hpp"
#include "mapping/registers/native.hpp"
#include "mapping/registers/sunspec.hpp"

namespace mapping {

struct UserBlock {
    Block block;
    int unit = 0; ///< a unit of its own, with nothing else on it; 0 to sit beside the built-in blocks
    std::optional<std::string> serial{}; ///< the device that it shows, "" for the plant; if absent, every device
};

struct MapSettings {
    GatewayFacts gateway;
    std::vector<std::string> buses{}; ///< empty: all
    Decimal plant_max_power{3'000'000};
    std::vector<UserBlock> blocks{};
};

class RegisterMap {
public:
    RegisterMap(const Image& image, MapSettings settings) : image_(image), settings_(std::move(settings)) {}

    void reconfigure(MapSettings settings) {
        units_.clear();
        layout_revision_ = 0;
        settings_ = std::move(settings);
    }

    /// Fills `registers` from `address` on.
    std::expected<void, ModbusError> read(int unit, int address, std::span<std::uint16_t> registers);
    /// The device or plant behind a unit; the plant for the gateway's own. Null if there is no such unit.
    const Device* device(int unit);
    [[nodiscard]] static bool is_gateway(int unit) { return unit == 0 || unit == 255; }
    [[nodiscard]] const GatewayFacts& gateway() const { return settings_.gateway; }

private:
    /// A block with the registers last made from it.
    struct Rendered {
        const Block* block;
        bool cacheable = false;              ///< depends on nothing but the unit's device
        std::optional<std::string> serial{}; ///< for the tags that name no device, in place of the unit's device
        bool shared = false;                 ///< shows several devices, so the loss of one must not fail a read
        std::uint64_t revision = 0;
        std::vector<std::uint16_t> registers{};
        std::vector<const Tag*> withheld{};
    };
    struct Unit {
        const Device* device = nullptr;
        SunSpecShape shape{};
        std::vector<Rendered> blocks{};
    };

    Unit* find(int unit);
    void lay_out();
    static void mark_shared(std::span<Rendered> blocks, const Device& device);
    void add_unit(const Device& device);
    const Block& sunspec(const SunSpecShape& shape);
    void render(Rendered& rendered, const Device* device, int begin, int end) const;

    const Image& image_;
    MapSettings settings_;
    std::uint64_t layout_revision_ = 0;
    std::map<int, Unit> units_;
    std::map<SunSpecShape, Block> sunspec_blocks_;
    Block gateway_block_;
};

} // namespace mapping
