#include "protocols/wire/frame.hpp"

#include <algorithm>

namespace protocols {

std::vector<Piece> Deframer::feed(ByteView bytes) {
    append(buffer_, bytes);
    return split(false);
}

std::vector<Piece> Deframer::flush() { return split(true); }

std::vector<Piece> Deframer::split(bool paused) {
    std::vector<Piece> pieces;
    ByteView rest = buffer_;
    while (!rest.empty()) {
        Cut cut = codec_->cut(rest);
        if (cut.size == 0) {
            if (!paused) {
                break;
            }
            cut = std::ranges::equal(rest, codec_->filler) ? Cut{rest.size()} : Cut::rejected(Rejection::truncated);
            cut = codec_->cut_at_pause != nullptr ? codec_->cut_at_pause(rest) : std::move(cut);
        }
        const auto taken = rest.first(cut.size);
        rest = rest.subspan(cut.size);
        if (!cut.result) {
            continue;
        }
        const auto is_noise = [](const std::expected<Frame, Rejection>& frame) {
            return !frame && frame.error() == Rejection::noise;
        };
        if (is_noise(*cut.result) && !pieces.empty() && is_noise(pieces.back().frame)) {
            append(pieces.back().bytes, taken);
        } else {
            pieces.push_back({std::move(*cut.result), {taken.begin(), taken.end()}});
        }
    }
    buffer_.erase(buffer_.begin(), buffer_.end() - std::ssize(rest));
    return pieces;
}

std::vector<Piece> pieces_in(const Codec& codec, ByteView bytes) {
    Deframer deframer{codec};
    auto pieces = deframer.feed(bytes);
    std::ranges::move(deframer.flush(), std::back_inserter(pieces));
    return pieces;
}

std::vector<Frame> frames_in(const Codec& codec, ByteView bytes) {
    std::vector<Frame> frames;
    for (auto& piece : pieces_in(codec, bytes)) {
        if (piece.frame) {
            frames.push_back(std::move(*piece.frame));
        }
    }
    return frames;
}

} // namespace protocols
