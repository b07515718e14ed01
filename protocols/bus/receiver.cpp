#include "protocols/bus/receiver.hpp"

#include "protocols/wire/modbus_frame.hpp"

#include <ranges>

namespace protocols {
namespace {

using namespace std::chrono_literals;

/// Noise is text for this long about once in 2,500 times.
constexpr std::size_t surely_text = 8;
/// No protocol's frame pauses for longer, as far as a second opinion on noise needs to know.
constexpr Duration pause_of_others = 500ms;

} // namespace

Receiver::Receiver(std::span<const Codec* const> codecs, Traffic& traffic) : traffic_(traffic) {
    for (const Codec* codec : codecs) {
        ears_.push_back({codec, Deframer{*codec}});
    }
}

void Receiver::use(const Codec& codec) {
    if (const auto chosen = std::ranges::find(ears_, &codec, &Ear::codec); chosen != ears_.begin()) {
        std::iter_swap(ears_.begin(), chosen);
        stump_.reset();
    }
}

Heard Receiver::feed(ByteView bytes, Instant now, bool greeting) {
    follow_stump(bytes, now);
    Heard heard;
    // Beside another protocol, Modbus is only watched for, by its reads: no other frame of it is sure enough.
    heard.modbus_request = modbus_.feed(bytes) && &codec() != &rtu::codec;
    Ear& ear = ears_.front();
    if (!ear.deframer.in_frame()) {
        ear.began = now;
    }
    take(ear.deframer.feed(bytes), now, greeting, heard);
    // On a sound bus the others have nothing to do.
    if (heard.frames.empty() || heard.garbage > 0) {
        for (Ear& other : ears_ | std::views::drop(1)) {
            overhear(other, bytes, now, heard);
        }
    }
    last_byte_ = now;
    return heard;
}

Heard Receiver::flush() {
    Heard heard;
    if (in_frame()) {
        stump_ = Stump{ears_.front().deframer};
    }
    auto pieces = ears_.front().deframer.flush();
    // To a protocol with no header, the end of a server's greeting is the beginning of a frame.
    const bool greeting =
        codec().headerless && std::ranges::all_of(pieces, [](const Piece& piece) { return is_text(piece.bytes); });
    take(std::move(pieces), last_byte_, greeting, heard);
    return heard;
}

void Receiver::take(std::vector<Piece> pieces, Instant now, bool greeting, Heard& heard) {
    Ear& ear = ears_.front();
    for (auto& [frame, bytes] : pieces) {
        const Instant began = std::exchange(ear.began, now);
        const bool noise = !frame && frame.error() == Rejection::noise;
        const bool after_noise = std::exchange(ear.noise, !frame);
        if (frame) {
            heard.frames.push_back({ear.codec, std::move(*frame), bytes.size(), began, after_noise});
        } else if (!is_text(bytes) || (!greeting && (!noise || bytes.size() < surely_text))) {
            traffic_.reject(frame.error(), noise ? bytes.size() : 1);
            heard.garbage_began = heard.garbage == 0 ? began : heard.garbage_began;
            heard.garbage += bytes.size();
        }
    }
}

void Receiver::overhear(Ear& ear, ByteView bytes, Instant now, Heard& heard) {
    if (ear.codec == &rtu::codec) {
        return;
    }
    if (now - last_byte_ > pause_of_others) {
        ear = {ear.codec, Deframer{*ear.codec}};
    }
    if (!ear.deframer.in_frame()) {
        ear.began = now;
    }
    for (Piece& piece : ear.deframer.feed(bytes)) {
        const Instant began = std::exchange(ear.began, now);
        const bool after_noise = std::exchange(ear.noise, !piece.frame);
        if (piece.frame && !(after_noise && ear.codec->headerless)) {
            heard.frames.push_back({ear.codec, std::move(*piece.frame), piece.bytes.size(), began, after_noise});
        }
    }
}

void Receiver::follow_stump(ByteView bytes, Instant now) {
    if (!stump_) {
        return;
    }
    stump_->gap = std::max(stump_->gap, now - last_byte_);
    if (const auto pieces = stump_->deframer.feed(bytes); !pieces.empty()) {
        if (pieces.front().frame) {
            traffic_.link.saw_gap(stump_->gap, now);
        }
        stump_.reset();
    }
}

} // namespace protocols
