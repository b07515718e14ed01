// Every way in which a line of text can stand for bytes.
#pragma once

#include "protocols/paste/dump.hpp"
#include "protocols/paste/packet.hpp"

namespace protocols::paste {

/// So few bytes on a line may be a count or a line number, and not data.
inline constexpr std::size_t longest_count = 2;

/// What speaks for a notation where no frame does.
enum class Claim : std::uint8_t {
    none,   ///< ordinary text can be read in it
    length, ///< the more bytes it finds, the likelier it is
    layout, ///< text seldom looks like it by chance
};

struct Reading {
    Bytes bytes;
    Claim claim;
};

class Notations {
public:
    Notations();

    /// The line as each notation reads it, always in the same order. Of two that do equally well, the first is meant.
    std::vector<Reading> read(std::string_view line);

private:
    std::vector<DumpReader> dumps_;
    std::size_t offset_width_ = 0;
    Packet packet_;
};

} // namespace protocols::paste
