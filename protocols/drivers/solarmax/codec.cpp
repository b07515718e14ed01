#include "mapping/core/text.hpp"
#include "protocols/drivers/solarmax/solarmax.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace protocols::solarmax {
namespace {

/// An x stands for a hex digit.
constexpr std::string_view header = "{xx;xx;xx|";
constexpr std::string_view trailer = "|xxxx";
constexpr std::size_t envelope = header.size() + trailer.size() + 1;

/// Judges as much as there is.
bool fits(std::string_view text, std::string_view pattern) {
    const std::size_t size = std::min(text.size(), pattern.size());
    return std::ranges::equal(text.substr(0, size), pattern.substr(0, size), [](char got, char wanted) {
        return wanted == 'x' ? std::string_view{"0123456789ABCDEFabcdef"}.contains(got) : got == wanted;
    });
}

std::uint16_t hex_in(std::string_view digits) {
    return static_cast<std::uint16_t>(mapping::parse_integer(digits, 16).value_or(0));
}

Cut cut(ByteView bytes) {
    std::string_view text = chars_of(bytes);
    if (!fits(text, header)) {
        return Cut::rejected(Rejection::noise);
    }
    if (text.size() < header.size()) {
        return {};
    }
    const std::size_t size = hex_in(text.substr(7, 2));
    if (size < envelope) {
        return Cut::rejected(Rejection::malformed);
    }
    text = text.substr(0, size);
    // A brace before the end is the next frame's, or shows that bytes were lost.
    if (text.find_first_of("{}", 1) < size - 1) {
        return Cut::rejected(Rejection::truncated);
    }
    if (text.size() < size) {
        return {};
    }
    const std::size_t bar = size - trailer.size() - 1;
    if (!fits(text.substr(bar), trailer) || (text.back() != '}' && text.back() != ')')) {
        return Cut::rejected(Rejection::malformed);
    }
    if (byte_sum(bytes.subspan(1, bar)) != hex_in(text.substr(bar + 1, 4))) {
        return Cut::rejected(Rejection::checksum);
    }
    return {size, Frame{hex_in(text.substr(1, 2)), hex_in(text.substr(4, 2)),
                        text.back() == ')' ? continued : std::uint8_t{0}, 0,
                        bytes_of(text.substr(header.size(), size - envelope))}};
}

Bytes encode(const Frame& frame) {
    const std::string summed = fmt::format("{:02X};{:02X};{:02X}|{}|", frame.source, frame.destination,
                                           frame.data.size() + envelope, chars_of(frame.data));
    return bytes_of(
        fmt::format("{{{}{:04X}{}", summed, byte_sum(bytes_of(summed)), frame.control == continued ? ')' : '}'));
}

/// FA is the network's master, FB a host and FC a display. FF is an inverter that has no address yet.
bool is_request(const Frame& frame) { return frame.source >= 0xFA && frame.source < 0xFF; }

std::optional<Rejection> mismatch(const Frame& request, const Frame& reply) {
    if (reply.destination != request.source ||
        (reply.source != request.destination && request.destination != broadcast)) {
        return Rejection::foreign;
    }
    const auto answered = entries_in(chars_of(reply.data));
    const bool asked_for = answered.empty() || std::ranges::count(entries_in(chars_of(request.data)),
                                                                  answered.front().key, &Entry::key) > 0;
    return asked_for ? std::nullopt : std::optional{Rejection::unexpected};
}

} // namespace

addressed::Query query(std::string_view keys) { return {.data = bytes_of(fmt::format("{}{}", read_port, keys))}; }

std::vector<Entry> entries_in(std::string_view text) {
    std::vector<Entry> entries;
    if (text.starts_with(read_port) && text != read_port) {
        for (const std::string_view item : mapping::split(text.substr(read_port.size()), ';')) {
            const std::size_t equals = item.find('=');
            entries.push_back(
                {item.substr(0, equals), equals == std::string_view::npos ? "" : item.substr(equals + 1)});
        }
    }
    return entries;
}

const Codec& codec() {
    static const Codec solarmax{.encode = encode, .cut = cut, .is_request = is_request, .mismatch = mismatch};
    return solarmax;
}

} // namespace protocols::solarmax
