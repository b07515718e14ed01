#include "mapping/registers/tag.hpp"

#include <algorithm>
#include <bit>
#include <limits>

namespace mapping {
namespace {

struct EncodingInfo {
    std::string_view name;
    int words;
    std::int64_t lowest;
    std::int64_t highest;
    std::uint64_t not_available;
};

constexpr auto most = std::numeric_limits<std::int64_t>::max();
constexpr std::array<EncodingInfo, 9> encodings{{
    {"int16", 1, -0x7FFF, 0x7FFF, 0x8000},
    {"uint16", 1, 0, 0xFFFE, 0xFFFF},
    {"int32", 2, -0x7FFF'FFFF, 0x7FFF'FFFF, 0x8000'0000},
    {"uint32", 2, 0, 0xFFFF'FFFE, 0xFFFF'FFFF},
    {"int64", 4, -most, most, 0x8000'0000'0000'0000},
    {"uint64", 4, 0, most, 0xFFFF'FFFF'FFFF'FFFF},
    {"float32", 2, 0, 0, 0x7FC0'0000},
    {"float64", 4, 0, 0, 0x7FF8'0000'0000'0000},
    {"string", 0, 0, 0, 0},
}};

const EncodingInfo& info_of(Encoding encoding) { return encodings.at(static_cast<std::size_t>(encoding)); }

std::uint64_t bits_of(const Tag& tag, std::optional<Decimal> number) {
    const auto& info = info_of(tag.encoding);
    if (!number) {
        return info.not_available;
    }
    const double real = static_cast<double>(number->millionths()) / static_cast<double>(tag.scale.millionths());
    if (tag.encoding == Encoding::float32) {
        return std::bit_cast<std::uint32_t>(static_cast<float>(real));
    }
    if (tag.encoding == Encoding::float64) {
        return std::bit_cast<std::uint64_t>(real);
    }
    const auto count = number->in_steps_of(tag.scale);
    return count < info.lowest || count > info.highest ? info.not_available : static_cast<std::uint64_t>(count);
}

void encode_text(std::string text, std::span<std::uint16_t> registers) {
    std::size_t size = std::min(text.size(), registers.size() * 2);
    while (size > 0 && size < text.size() && (text[size] & 0xC0) == 0x80) {
        --size; // not half a UTF-8 character
    }
    text.resize(size);
    text.resize(registers.size() * 2, '\0');
    for (std::size_t i = 0; i < registers.size(); ++i) {
        registers[i] = static_cast<std::uint16_t>(static_cast<std::uint8_t>(text[2 * i]) << 8 |
                                                  static_cast<std::uint8_t>(text[2 * i + 1]));
    }
}

} // namespace

std::string_view name_of(Encoding encoding) { return info_of(encoding).name; }
int words_of(Encoding encoding) { return info_of(encoding).words; }

std::vector<std::string> encoding_names() {
    std::vector<std::string> names(encodings.size());
    std::ranges::transform(encodings, names.begin(), &EncodingInfo::name);
    return names;
}

Tag point_tag(Point point, int address, Encoding encoding, int words, Decimal scale) {
    const bool numbered = point.kind() == Kind::choice && encoding != Encoding::string;
    return Tag{.address = address,
               .name = std::string{point.name()},
               .encoding = encoding,
               .words = words,
               .scale = scale,
               .unit = point.quantity().unit,
               .live = follows_link(point),
               .read = [point, numbered](const Device& device) {
                   return numbered ? value_of(choice_number(point, device.value(point))) : device.value(point);
               }};
}

bool encode(const Tag& tag, const Value& value, std::span<std::uint16_t> registers) {
    if (tag.encoding == Encoding::string) {
        encode_text(text_of(value), registers);
        return true;
    }
    std::uint64_t bits = bits_of(tag, number_in(value));
    const bool available = bits != info_of(tag.encoding).not_available;
    for (std::size_t i = 0; i < registers.size(); ++i, bits >>= 16) {
        registers[tag.low_word_first ? i : registers.size() - 1 - i] = static_cast<std::uint16_t>(bits);
    }
    return available;
}

} // namespace mapping
