#include "mapping/registers/sunspec_builder.hpp"

#include "mapping/core/text.hpp"
#include "mapping/registers/sunspec.hpp"

#include <fmt/format.h>

namespace mapping::sunspec {

Reader constant(const Value& value) {
    return [value](const Device&) { return value; };
}

Reader from(Point point) {
    return [point](const Device& device) { return device.value(point); };
}

Reader sum(Point first, int count, int stride) {
    return [=](const Device& device) {
        std::optional<Decimal> total;
        for (int i = 0; i < count; ++i) {
            const auto* sample = device.find(first.after(i * stride));
            if (const auto number = sample != nullptr ? number_in(sample->value) : std::nullopt) {
                total = total.value_or(Decimal{}) + *number;
            } else if (sample != nullptr && sample->seen) {
                return Value{};
            }
        }
        return value_of(total);
    };
}

Reader watt_hours(Point point) {
    return [=](const Device& device) { return Value{device.number(point).value_or(Decimal{}) * Decimal{1000}}; };
}

Tag& Builder::add(std::string_view name, Encoding encoding, Reader read, std::string_view unit, int exponent,
                  int words) {
    return block_.tags.emplace_back(Tag{.address = block_.tags.empty() ? sunspec_start : block_.end(),
                                        .name = prefix_ + std::string{name},
                                        .encoding = encoding,
                                        .words = encoding == Encoding::string ? words : words_of(encoding),
                                        .scale = power_of_ten(exponent),
                                        .unit = unit,
                                        .live = live_,
                                        .read = std::move(read)});
}

void Builder::absent(Encoding encoding, std::string_view names) {
    for (const auto name : split(names, ' ')) {
        add(name, encoding, constant({})).absent = true;
    }
}

void Builder::model(int id, int length, Body body) {
    prefix_ = id == 0xFFFF ? "end." : fmt::format("{}.", id);
    live_ = false;
    add("ID", Encoding::uint16, constant(Decimal{id}));
    add("L", Encoding::uint16, constant(Decimal{length}));
    live_ = body == Body::live;
}

} // namespace mapping::sunspec
