// Finds the frames of several protocols in one stream, as the capture of a search holds them.
#pragma once

#include "protocols/contract/protocol.hpp"
#include "protocols/wire/capture.hpp"

namespace protocols::paste {

/// What begins at the front of some bytes.
struct Sighting {
    std::size_t size = 0;               ///< of a sound frame; 0 if there is none
    const Protocol* protocol = nullptr; ///< of that frame; null for Modbus
    Frame frame{};
    bool unfinished = false; ///< more bytes could make it a frame
    bool header = false;     ///< it has a protocol's header, and is damaged or unfinished
};

/// `at_boundary` says that a line or a frame has just ended.
Sighting sight(std::span<const Protocol> protocols, ByteView bytes, bool at_boundary);

struct Find {
    std::size_t line;         ///< where it begins
    const Protocol* protocol; ///< null for a Modbus frame
    Piece piece;
};

class FrameFinder {
public:
    using Handler = std::function<void(const Find&)>;
    FrameFinder(std::span<const Protocol> protocols, Handler handler)
        : protocols_(protocols), handler_(std::move(handler)) {}

    /// A frame may span lines, but not a change of direction.
    void feed(const Stretch& stretch);
    /// Gives up on a frame that has begun, and looks for others inside it.
    void flush() { split(true); }

private:
    void split(bool ended);
    /// `next` is the protocol of the frame that follows, if any does.
    void reject(std::size_t begin, std::size_t end, const Protocol* next);
    [[nodiscard]] const Protocol& likeliest(ByteView bytes, const Protocol* next) const;

    std::span<const Protocol> protocols_;
    Handler handler_;
    Bytes bytes_;
    std::vector<std::size_t> lines_; ///< one for each byte
    std::size_t stray_ = 0;          ///< how many at the front are known to begin no frame
    bool sent_ = false;
    const Protocol* last_ = nullptr;
};

} // namespace protocols::paste
