// Cuts what a slave hears on an RS485 line into frames. USB adapters and serial servers lose the pauses that Modbus
// marks frames with, so it goes by their lengths and checksums, and by whose turn it is.
#pragma once

#include "protocols/wire/bytes.hpp"

#include <optional>

namespace gateway {

struct RtuFrame {
    enum class Kind : std::uint8_t { request, reply };

    Kind kind;
    protocols::Bytes bytes; ///< with the unit and the checksum

    [[nodiscard]] int unit() const { return bytes.front(); }
    [[nodiscard]] protocols::ByteView pdu() const { return protocols::ByteView{bytes}.subspan(1, bytes.size() - 3); }
};

protocols::Bytes rtu_frame(int unit, protocols::ByteView pdu);

class RtuFramer {
public:
    /// Gives the frames that these bytes complete.
    std::vector<RtuFrame> hear(protocols::ByteView bytes);
    /// The line has fallen silent, so whatever is still incomplete was noise. Gives the frames that lay behind it.
    std::vector<RtuFrame> flush() { return cut(true); }
    /// Says that no reply to the last request will be heard.
    void expect_request() { asked_.reset(); }

    /// Whether any byte has come since the end of the last frame.
    [[nodiscard]] bool trailing() const { return trailing_; }
    [[nodiscard]] bool waiting() const { return !buffer_.empty(); }
    /// In bytes.
    [[nodiscard]] std::uint64_t noise() const { return noise_; }

private:
    struct Match {
        RtuFrame::Kind kind = RtuFrame::Kind::request;
        std::size_t size = 0; ///< 0 for noise
    };

    std::vector<RtuFrame> cut(bool silent);
    /// What `bytes` begin with; nothing while that is open.
    [[nodiscard]] std::optional<Match> match(protocols::ByteView bytes, bool silent) const;

    protocols::Bytes buffer_;
    std::optional<std::pair<int, int>> asked_; ///< the unit and function of a request that awaits its reply
    bool trailing_ = false;
    std::uint64_t noise_ = 0;
};

} // namespace gateway
