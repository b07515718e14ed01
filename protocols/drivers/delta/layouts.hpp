// Where each value stands in a Delta's reply, for each of the lengths that the reply can have.
#pragma once

#include "protocols/contract/driver.hpp"

namespace protocols::delta {

enum class Family : std::uint8_t { solivia, g4, rpi };

struct Field {
    Point point;
    std::size_t offset;
    Decimal step{1};
    std::size_t size = 2;
    std::int64_t per = 1; ///< this many counts make one step, as minutes do an hour

    /// Unknown for a number that no inverter reaches.
    [[nodiscard]] Value read(ByteView data) const;
};

struct Layout {
    std::string_view name;
    std::size_t size; ///< of the data
    Family family;
    std::size_t status_offset;
    std::vector<Field> fields; ///< a point that is there twice is measured in two places
    std::size_t serial_size = 18;
};

const std::vector<Layout>& layouts();
/// Null for a size that none has.
const Layout* layout_of(std::size_t size);

} // namespace protocols::delta
