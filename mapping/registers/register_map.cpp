#include "mapping/registers/register_map.hpp"

#include <algorithm>

namespace mapping {

const Block& RegisterMap::sunspec(const SunSpecShape& shape) {
    if (!sunspec_blocks_.contains(shape)) {
        sunspec_blocks_.emplace(shape, sunspec_block(shape));
    }
    return sunspec_blocks_.at(shape);
}

void RegisterMap::mark_shared(std::span<Rendered> blocks, const Device& device) {
    std::set<std::string> sources;
    for (const Rendered& rendered : blocks) {
        for (const Tag& tag : rendered.block->tags) {
            sources.insert(tag.serial.value_or(rendered.serial.value_or(device.serial())));
        }
    }
    for (Rendered& rendered : blocks) {
        rendered.shared = sources.size() > 1;
    }
}

void RegisterMap::add_unit(const Device& device) {
    const auto shape = SunSpecShape::of(device, settings_.plant_max_power);
    Unit unit{&device, shape, {{&sunspec(shape), true}, {&native_block(), true}}};
    for (const auto& user : settings_.blocks) {
        if (user.unit == 0 && (user.serial ? *user.serial == device.serial() : !device.is_plant())) {
            unit.blocks.push_back({&user.block});
            mark_shared(std::span{unit.blocks}.last(1), device);
        }
    }
    units_[device.unit()] = std::move(unit);
}

void RegisterMap::lay_out() {
    layout_revision_ = image_.layout_revision();
    units_.clear();
    std::vector<const Device*> served;
    for (const auto& [serial, member] : image_.members()) {
        if (member.device().unit() != 0 &&
            (settings_.buses.empty() || std::ranges::count(settings_.buses, member.bus().name) != 0)) {
            served.push_back(&member.device());
            add_unit(member.device());
        }
    }
    add_unit(image_.plant());
    for (const auto& user : settings_.blocks) {
        if (user.unit != 0) {
            units_[user.unit].device = &image_.plant();
            units_[user.unit].blocks.push_back({&user.block, false, user.serial});
            // Blocks that touch are read as one.
            mark_shared(units_[user.unit].blocks, image_.plant());
        }
    }
    std::ranges::sort(served, {}, &Device::unit);
    gateway_block_ = gateway_block(settings_.gateway, served);
    units_[0] = Unit{&image_.plant(), {}, {{&gateway_block_}}};
}

RegisterMap::Unit* RegisterMap::find(int unit) {
    if (layout_revision_ != image_.layout_revision()) {
        lay_out();
    }
    const auto found = units_.find(is_gateway(unit) ? 0 : unit);
    if (found == units_.end()) {
        return nullptr;
    }
    // An inverter that is only overheard shows its phases and inputs one by one, and the plant gains inverters.
    const Device& device = *found->second.device;
    if (unit == device.unit() && found->second.blocks.front().revision != device.revision() &&
        found->second.shape != SunSpecShape::of(device, settings_.plant_max_power)) {
        add_unit(device);
    }
    return &found->second;
}

const Device* RegisterMap::device(int unit) {
    const auto* found = find(unit);
    return found != nullptr ? found->device : nullptr;
}

void RegisterMap::render(Rendered& rendered, const Device* device, int begin, int end) const {
    const Block& block = *rendered.block;
    rendered.registers.resize(static_cast<std::size_t>(block.end() - block.begin()), block.filler);
    rendered.withheld.clear();
    for (auto tag = std::ranges::upper_bound(block.tags, begin, {}, &Tag::end);
         tag != block.tags.end() && tag->address < end; ++tag) {
        const auto& serial = tag->serial ? tag->serial : rendered.serial;
        const Device* source = serial ? image_.device(*serial) : device;
        const Value value = source != nullptr ? tag->read(*source) : Value{};
        const bool lost = source == nullptr || (source->link() == Link::lost && !source->awaited());
        const bool available =
            encode(*tag, value,
                   std::span{rendered.registers}.subspan(static_cast<std::size_t>(tag->address - block.begin()),
                                                         static_cast<std::size_t>(tag->words)));
        if ((lost && tag->live && !rendered.shared) || (tag->essential && !available)) {
            rendered.withheld.push_back(&*tag);
        }
    }
}

std::expected<void, ModbusError> RegisterMap::read(int unit, int address, std::span<std::uint16_t> registers) {
    Unit* found = find(unit);
    if (found == nullptr) {
        return std::unexpected(ModbusError::no_such_unit);
    }
    const int last = address + static_cast<int>(registers.size());
    bool withheld = false;
    // A read may run from one block into the next, where they touch.
    for (int begin = address; begin < last;) {
        const auto part = std::ranges::find_if(
            found->blocks, [&](const Rendered& r) { return r.block->begin() <= begin && begin < r.block->end(); });
        if (part == found->blocks.end()) {
            return std::unexpected(ModbusError::illegal_address);
        }
        const int end = std::min(last, part->block->end());
        if (!part->cacheable) {
            render(*part, found->device, begin, end);
        } else if (part->revision != found->device->revision()) {
            render(*part, found->device, part->block->begin(), part->block->end());
            part->revision = found->device->revision();
        }
        withheld = withheld || std::ranges::any_of(part->withheld, [&](const Tag* tag) {
                       return tag->address < end && begin < tag->end();
                   });
        std::copy_n(part->registers.begin() + (begin - part->block->begin()), end - begin,
                    registers.begin() + (begin - address));
        begin = end;
    }
    if (withheld) {
        return std::unexpected(ModbusError::no_answer);
    }
    return {};
}

} // namespace mapping
