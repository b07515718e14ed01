// Turns the bytes that are heard into frames, of the protocol in use and of any other.
#pragma once

#include "protocols/bus/traffic.hpp"
#include "protocols/wire/modbus_watch.hpp"

namespace protocols {

struct Heard {
    struct Arrival {
        const Codec* codec;
        Frame frame;
        std::size_t size;
        Instant began;
        bool after_noise = false; ///< something that was no frame has come since the frame before
    };

    std::vector<Arrival> frames;
    std::size_t garbage = 0; ///< bytes that were no frame
    Instant garbage_began{};
    bool modbus_request = false;
};

class Receiver {
public:
    /// Counts what is no frame in `traffic`, and tells its link of gaps.
    Receiver(std::span<const Codec* const> codecs, Traffic& traffic);

    /// `codec` is one of those given. The others go on listening, so no frame is lost to a change.
    void use(const Codec& codec);
    /// `greeting` says that the port has only just opened, so that any text is a serial server's.
    Heard feed(ByteView bytes, Instant now, bool greeting);
    /// Gives up on a frame that has begun.
    Heard flush();

    [[nodiscard]] const Codec& codec() const { return *ears_.front().codec; }
    [[nodiscard]] bool in_frame() const { return ears_.front().deframer.in_frame(); }
    [[nodiscard]] Instant last_byte() const { return last_byte_; }

private:
    struct Ear {
        const Codec* codec;
        Deframer deframer;
        Instant began{};    ///< of the frame that it is in
        bool noise = false; ///< since its last frame
    };
    /// A frame that was given up, in case the rest of it comes after all.
    struct Stump {
        Deframer deframer;
        Duration gap{};
    };

    void take(std::vector<Piece> pieces, Instant now, bool greeting, Heard& heard);
    void overhear(Ear& ear, ByteView bytes, Instant now, Heard& heard);
    void follow_stump(ByteView bytes, Instant now);

    Traffic& traffic_;
    std::vector<Ear> ears_; ///< the one in use comes first
    ModbusWatch modbus_;
    std::optional<Stump> stump_;
    Instant last_byte_ = mapping::long_ago;
};

} // namespace protocols
