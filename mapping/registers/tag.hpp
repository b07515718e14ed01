// One value at one Modbus address, and how it is packed into registers.
#pragma once

#include "mapping/image/device.hpp"

#include <functional>

namespace mapping {

enum class Encoding : std::uint8_t { int16, uint16, int32, uint32, int64, uint64, float32, float64, string };
std::string_view name_of(Encoding encoding);
std::vector<std::string> encoding_names();
/// 0 for a string, whose length is the tag's own.
int words_of(Encoding encoding);

struct Tag {
    int address = 0;
    std::string name{};
    Encoding encoding = Encoding::uint16;
    int words = 1;
    Decimal scale{1}; ///< value = register x scale
    std::string_view unit{};
    bool low_word_first = false;
    bool live = false;      ///< reading it gives exception 0x0B while its device is lost
    bool essential = false; ///< it gives that exception also in place of "not available"
    std::function<Value(const Device&)> read{};
    /// The device that it reads, "" for the plant; if absent, whichever the unit stands for.
    std::optional<std::string> serial{};
    bool absent = false; ///< it is always "not available"

    [[nodiscard]] int end() const { return address + words; }
};

/// A tag that shows a point. A word such as the state becomes its number unless the encoding is a string.
Tag point_tag(Point point, int address, Encoding encoding, int words, Decimal scale);

/// Unknown values, and those that do not fit, become the encoding's "not available" pattern; nothing wraps.
/// False if that pattern is what was written.
bool encode(const Tag& tag, const Value& value, std::span<std::uint16_t> registers);

/// Tags in address order. Every address from the first tag to the last can be read.
struct Block {
    std::string name;
    std::vector<Tag> tags{};
    std::uint16_t filler = 0; ///< what the addresses between tags read as

    [[nodiscard]] int begin() const { return tags.front().address; }
    [[nodiscard]] int end() const { return tags.back().end(); }
};

} // namespace mapping
