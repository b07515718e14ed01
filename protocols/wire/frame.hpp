// Frames, what a codec must do, and the stream splitter that all codecs share.
#pragma once

#include "protocols/wire/bytes.hpp"

#include <array>
#include <expected>
#include <optional>

namespace protocols {

struct Frame {
    std::uint16_t source = 0;
    std::uint16_t destination = 0;
    std::uint8_t control = 0;
    std::uint8_t function = 0;
    Bytes data{};

    friend bool operator==(const Frame&, const Frame&) = default;
};

enum class Rejection : std::uint8_t {
    noise,     ///< bytes outside any frame
    truncated, ///< a frame that stopped short
    checksum,
    malformed,  ///< a length or layout that cannot be
    foreign,    ///< from or to another address
    unexpected, ///< sound, but no answer to what was asked
};
inline constexpr std::array<std::string_view, 6> rejection_names{"noise",     "truncated", "checksum",
                                                                 "malformed", "foreign",   "unexpected"};
inline std::string_view name_of(Rejection rejection) { return rejection_names.at(static_cast<std::size_t>(rejection)); }

/// What a codec makes of the front of a stream.
struct Cut {
    std::size_t size = 0;                                    ///< bytes to take off; 0 while more are needed
    std::optional<std::expected<Frame, Rejection>> result{}; ///< absent for filler between frames

    static Cut rejected(Rejection why, std::size_t size = 1) { return {size, std::unexpected(why)}; }
};

struct Codec {
    Bytes (*encode)(const Frame&);
    /// Never given an empty view, and never waits for more than one frame's worth.
    Cut (*cut)(ByteView);
    bool (*is_request)(const Frame&);
    /// Why `reply` is not the answer to `request`; nothing if it is.
    std::optional<Rejection> (*mismatch)(const Frame& request, const Frame& reply);
    /// Bytes that mean nothing when a stream stops after them.
    Bytes filler{};
    /// Only a checksum marks its frames, so one that is found amid other bytes may be chance.
    bool headerless = false;
    /// For frames that only a pause may end: what `cut` makes of bytes that no more follow. It never waits.
    Cut (*cut_at_pause)(ByteView) = nullptr;
    /// For a request whose reply has the very same bytes: that reply.
    std::optional<Frame> (*confirmation)(const Frame& request) = nullptr;
};

/// A frame or a rejection, with the bytes that it was.
struct Piece {
    std::expected<Frame, Rejection> frame;
    Bytes bytes;
};

/// Splits a stream the same way whatever its chunking, and finds the next frame after any damage.
class Deframer {
public:
    explicit Deframer(const Codec& codec) : codec_(&codec) {}

    std::vector<Piece> feed(ByteView bytes);
    /// The stream has paused: gives up on a frame that has begun, and looks for others inside it.
    std::vector<Piece> flush();
    [[nodiscard]] bool in_frame() const { return !buffer_.empty() && buffer_ != codec_->filler; }

private:
    std::vector<Piece> split(bool paused);

    const Codec* codec_;
    Bytes buffer_;
};

/// Splits bytes that are all there is.
std::vector<Piece> pieces_in(const Codec& codec, ByteView bytes);
std::vector<Frame> frames_in(const Codec& codec, ByteView bytes);

} // namespace protocols
