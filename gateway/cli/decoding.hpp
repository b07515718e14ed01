// Pasted hex or a capture, explained frame by frame.
#pragma once

#include "protocols/common/protocol.hpp"

namespace gateway::cli {

struct Decoding {
    std::string text;
    std::size_t bytes = 0;
    std::size_t frames = 0; ///< that were valid
};

/// With no protocol given, each stretch of bytes gets the one that finds frames in it.
Decoding decode_frames(std::string_view input, const protocols::Protocol* protocol, bool json);

} // namespace gateway::cli
