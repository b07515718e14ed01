// What the fuzz targets share: their input, their subject and the way in which they fail.
#pragma once

#include "mapping/core/text.hpp"
#include "protocols/registry.hpp"

#include <algorithm>
#include <cstdio>
#include <cstdlib>

namespace fuzz {

using protocols::Bytes;
using protocols::ByteView;

inline void require(bool holds, const char* invariant, std::string_view evidence = {}) {
    if (!holds) {
        std::fprintf(stderr, "broken invariant: %s\n%s\n", invariant, mapping::printable(evidence).c_str());
        std::abort();
    }
}

/// One program serves several targets, and PVGATE_FUZZ says which.
inline std::string_view subject() {
    static const std::string name = [] {
        const char* given = std::getenv("PVGATE_FUZZ");
        require(given != nullptr, "PVGATE_FUZZ names the subject");
        return given;
    }();
    return name;
}

inline const protocols::Protocol& protocol() {
    const auto* found = protocols::find_protocol(subject());
    require(found != nullptr, "PVGATE_FUZZ names a protocol");
    return *found;
}

/// UTF-8 with no control character other than those `allowed`.
inline bool is_harmless(std::string_view text, std::string_view allowed = {}) {
    while (!text.empty()) {
        const auto first = static_cast<unsigned char>(text[0]);
        const std::size_t size = mapping::utf8_length(text);
        const bool control =
            first < 0x20 || first == 0x7F || (size == 2 && first == 0xC2 && static_cast<unsigned char>(text[1]) < 0xA0);
        if (size == 0 || (control && !allowed.contains(text[0]))) {
            return false;
        }
        text.remove_prefix(size);
    }
    return true;
}

/// Whether its frames have room for any addresses and any data, as those of text or of a fixed size do not.
inline bool carries_anything(const protocols::Codec& codec) {
    const protocols::Frame frame{1, 2, 0, 3, Bytes(200, '{')};
    return frames_in(codec, codec.encode(frame)) == std::vector{frame};
}

/// Hands out the input from the front, and zeros once it is used up.
class Input {
public:
    explicit Input(ByteView bytes) : rest_(bytes) {}

    [[nodiscard]] bool empty() const { return rest_.empty(); }
    [[nodiscard]] std::uint8_t peek() const { return empty() ? 0 : rest_[0]; }
    std::uint8_t byte() { return empty() ? 0 : take(1)[0]; }
    std::uint16_t word() { return static_cast<std::uint16_t>(protocols::big_endian(take(2))); }
    /// A length byte, and up to that many bytes.
    Bytes counted() { return take(byte()); }
    Bytes take(std::size_t most) {
        const auto taken = rest_.first(std::min(most, rest_.size()));
        rest_ = rest_.subspan(taken.size());
        return {taken.begin(), taken.end()};
    }

private:
    ByteView rest_;
};

} // namespace fuzz
