// SolaX replies as points.
#pragma once

#include "protocols/families/registering/dialect.hpp"

namespace protocols::solax {

enum class Word : std::uint8_t { u8, u16, s16, u32 };

struct Field {
    Point point;
    std::size_t offset;
    Word word;
    int decimals;

    [[nodiscard]] std::size_t size() const;
};

std::span<const Field> settings_fields();
/// By grid code number.
std::span<const std::string_view> grid_codes();

std::unique_ptr<registering::UnitReader> make_reader();

} // namespace protocols::solax
