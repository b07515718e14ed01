// Bus traffic as text: the capture format, and hex as people paste it from other programs' logs.
#pragma once

#include "mapping/core/time.hpp"
#include "protocols/wire/bytes.hpp"

namespace protocols {

/// "2026-06-21T12:00:00.123Z > AA 55 ...\n", where ">" is sent and "<" is heard.
std::string capture_line(mapping::WallTime time, bool sent, ByteView bytes);

/// Whether the line is marked as sent.
bool is_sent(std::string_view line);

/// The bytes in one line of text. Time stamps, words and anything after "#" are left out.
Bytes hex_in(std::string_view line);

struct Stretch {
    std::size_t line; ///< where it begins, from 1
    bool sent;
    Bytes bytes;
};

/// The bytes in a text. Heard lines in a row are joined, since a frame may span several. Each sent line stands alone.
std::vector<Stretch> stretches_in(std::string_view text);

} // namespace protocols
