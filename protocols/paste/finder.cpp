#include "protocols/paste/finder.hpp"

#include "protocols/paste/modbus.hpp"
#include "protocols/wire/modbus_frame.hpp"

#include <algorithm>
#include <ranges>
#include <utility>

namespace protocols::paste {
namespace {

/// Bytes that are no frame are shown at this many, so that a bus with nothing but noise is not kept in memory.
constexpr std::size_t longest_stray = 4096;

bool is_damaged_frame(const std::expected<Frame, Rejection>& frame) {
    return !frame && frame.error() != Rejection::noise;
}

} // namespace

Sighting sight(std::span<const Protocol> protocols, ByteView bytes, bool at_boundary) {
    Sighting sighting;
    for (const Protocol& protocol : protocols) {
        Cut cut = protocol.codec->cut(bytes);
        if (cut.result && *cut.result) {
            return {cut.size, &protocol, std::move(**cut.result)};
        }
        sighting.unfinished = sighting.unfinished || cut.size == 0;
        const bool begun = cut.result ? is_damaged_frame(*cut.result) : cut.size == 0 && bytes.size() > 1;
        sighting.header = sighting.header || (begun && !protocol.codec->headerless);
    }
    if (const auto size = modbus_frame_size(bytes, at_boundary)) {
        sighting.size = *size;
        sighting.unfinished = *size == 0;
        sighting.frame = *size > 0 ? frames_in(rtu::codec, bytes.first(*size)).front() : Frame{};
    }
    return sighting;
}

void FrameFinder::feed(const Stretch& stretch) {
    if (std::exchange(sent_, stretch.sent) != stretch.sent) {
        flush();
    }
    append(bytes_, stretch.bytes);
    lines_.resize(bytes_.size(), stretch.line);
    split(false);
}

void FrameFinder::split(bool ended) {
    std::size_t done = 0;
    std::size_t at = stray_;
    while (at < bytes_.size()) {
        const auto rest = ByteView{bytes_}.subspan(at);
        Sighting sighting = sight(protocols_, rest, at == done || lines_[at] != lines_[at - 1]);
        if (sighting.size > 0) {
            if (sighting.protocol != nullptr) {
                const bool as_before = last_ != nullptr && last_->codec == sighting.protocol->codec;
                sighting.protocol = speaker_of(sighting.frame, as_before ? last_ : sighting.protocol, protocols_);
            }
            reject(done, at, sighting.protocol);
            const auto frame = rest.first(sighting.size);
            handler_({lines_[at], sighting.protocol, {std::move(sighting.frame), {frame.begin(), frame.end()}}});
            last_ = sighting.protocol != nullptr ? sighting.protocol : last_;
            done = at += sighting.size;
        } else if (sighting.unfinished && !ended) {
            break;
        } else if (++at - done == longest_stray) {
            reject(std::exchange(done, at), at, nullptr);
        }
    }
    if (ended) {
        reject(std::exchange(done, at), at, nullptr);
    }
    bytes_.erase(bytes_.begin(), bytes_.begin() + static_cast<std::ptrdiff_t>(done));
    lines_.erase(lines_.begin(), lines_.begin() + static_cast<std::ptrdiff_t>(done));
    stray_ = at - done;
}

void FrameFinder::reject(std::size_t begin, std::size_t end, const Protocol* next) {
    auto bytes = ByteView{bytes_}.subspan(begin, end - begin);
    if (bytes.empty()) {
        return;
    }
    const Protocol& protocol = likeliest(bytes, next);
    // The flag that closed another protocol's frame is no noise.
    if (last_ != nullptr && last_ != &protocol &&
        std::ranges::search(bytes, last_->codec->filler).begin() == bytes.begin()) {
        bytes = bytes.subspan(last_->codec->filler.size());
    }
    auto position = bytes.begin();
    for (Piece& piece : pieces_in(*protocol.codec, bytes)) {
        // Past the filler that the codec has left out.
        position = std::min(std::find(position, bytes.end(), piece.bytes.front()), bytes.end() - 1);
        const std::size_t line = lines_[end - static_cast<std::size_t>(bytes.end() - position)];
        position += std::min(std::ssize(piece.bytes), bytes.end() - position);
        handler_({line, &protocol, std::move(piece)});
    }
}

/// For bytes with no sound frame: a protocol that sees a damaged one in them, or else that of the frames nearby.
const Protocol& FrameFinder::likeliest(ByteView bytes, const Protocol* next) const {
    const auto sees_damage = [&](const Protocol& protocol) {
        return std::ranges::any_of(pieces_in(*protocol.codec, bytes), is_damaged_frame, &Piece::frame);
    };
    const Protocol* nearby = last_ != nullptr ? last_ : next;
    if (nearby != nullptr && sees_damage(*nearby)) {
        return *nearby;
    }
    // To a protocol with no header, almost anything is the beginning of a frame.
    auto marked = protocols_ | std::views::filter([](const Protocol& protocol) { return !protocol.codec->headerless; });
    if (const auto found = std::ranges::find_if(marked, sees_damage); found != marked.end()) {
        return *found;
    }
    if (nearby != nullptr) {
        return *nearby;
    }
    return marked.empty() ? protocols_.front() : marked.front();
}

} // namespace protocols::paste
