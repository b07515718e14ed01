#include "protocols/paste/reader.hpp"

#include "protocols/paste/finder.hpp"

#include <algorithm>
#include <tuple>

namespace protocols::paste {
namespace {

/// Half of this is more than the longest frame, even at one byte to a line.
constexpr std::size_t most_held = 2048;
/// Fewer bytes than this turn up in any text.
constexpr std::size_t telling_length = 8;

struct Evidence {
    std::size_t framed = 0;  ///< bytes in sound frames of the inverters' protocols
    std::size_t headers = 0; ///< of frames that are damaged or unfinished
    std::size_t modbus = 0;  ///< bytes in Modbus frames, which chance makes more easily than a header
    std::size_t whole = 0;   ///< those of the headers whose frame has its full length
    std::size_t first = 0;   ///< where the first sound frame begins
    std::size_t open = 0;    ///< where one may still begin

    [[nodiscard]] auto weight() const { return std::tuple{framed, headers, modbus}; }
    [[nodiscard]] bool decisive() const { return framed > 0 || (modbus > 0 && headers == 0); }
};

Evidence weigh(std::span<const Protocol> protocols, ByteView bytes) {
    Evidence evidence{.first = bytes.size(), .open = bytes.size()};
    std::size_t boundary = 0;
    for (std::size_t at = 0; at < bytes.size();) {
        const Sighting sighting = sight(protocols, bytes.subspan(at), at == boundary);
        if (sighting.size > 0) {
            (sighting.protocol != nullptr ? evidence.framed : evidence.modbus) += sighting.size;
            evidence.first = std::min(evidence.first, at);
            evidence.open = bytes.size();
            boundary = at += sighting.size;
        } else {
            evidence.headers += sighting.header ? 1 : 0;
            evidence.whole += sighting.header && !sighting.unfinished ? 1 : 0;
            evidence.open = sighting.unfinished ? std::min(evidence.open, at) : evidence.open;
            ++at;
        }
    }
    return evidence;
}

/// What speaks for a notation in lines that hold no sound frame, the weightiest first.
struct Rank {
    decltype(Evidence{}.weight()) weight{};
    bool proven = false; ///< counts only where nothing looks like a frame
    bool layout = false;
    std::size_t whole = 0;
    std::size_t length = 0;
    bool usual = false;

    auto operator<=>(const Rank&) const = default;
};

} // namespace

void PasteReader::read(std::size_t number, std::string_view line) {
    last_number_ = number;
    auto readings = notations_.read(line);
    const std::size_t size =
        std::ranges::max_element(readings, {}, [](const Reading& r) { return r.bytes.size(); })->bytes.size();
    if (size == 0) {
        return;
    }
    open_.resize(readings.size());
    held_.push_back({number, is_sent(line), std::move(readings), size});
    held_size_ += size;
    look_for_frames();
    while (held_size_ > most_held && held_.size() > 1) {
        pass_on(held_.size() / 2, likeliest(held_.size() / 2));
    }
}

void PasteReader::finish() {
    read(last_number_, ""); // ends a dump's last row
    pass_on(held_.size(), likeliest(held_.size()));
}

void PasteReader::look_for_frames() {
    Evidence best;
    std::size_t winner = 0;
    std::size_t since_first_frame = 0;
    for (std::size_t notation = 0; notation < open_.size(); ++notation) {
        const Bytes& more = held_.back().readings[notation].bytes;
        if (more.empty()) {
            continue;
        }
        Bytes& open = open_[notation];
        append(open, more);
        const Evidence evidence = weigh(protocols_, open);
        if (evidence.weight() > best.weight()) {
            best = evidence;
            winner = notation;
            since_first_frame = open.size() - evidence.first;
        }
        open.erase(open.begin(), open.begin() + static_cast<std::ptrdiff_t>(evidence.open));
    }
    if (!best.decisive()) {
        return;
    }
    proven_ = winner;
    // The lines before that frame may hold a damaged one in another notation.
    std::size_t before = held_.size();
    for (std::size_t size = 0; before > 0 && size < since_first_frame;) {
        size += held_[--before].readings[winner].bytes.size();
    }
    pass_on(before, likeliest(before));
    pass_on(held_.size(), winner);
    std::ranges::fill(open_, Bytes{open_[winner]});
}

std::size_t PasteReader::likeliest(std::size_t count) const {
    std::size_t best = 0;
    Rank best_rank;
    for (std::size_t notation = 0; count > 0 && notation < open_.size(); ++notation) {
        Bytes bytes;
        std::size_t length = 0;
        for (std::size_t i = 0; i < count; ++i) {
            const Bytes& more = held_[i].readings[notation].bytes;
            append(bytes, more);
            length += more.size() > longest_count ? more.size() : 0;
        }
        const Claim claim = held_.front().readings[notation].claim;
        const Evidence evidence = weigh(protocols_, bytes);
        const bool like_a_frame = evidence.weight() != Evidence{}.weight();
        const bool length_tells =
            claim == Claim::length ? like_a_frame || length >= telling_length : like_a_frame && claim == Claim::none;
        const Rank rank{.weight = evidence.weight(),
                        .proven = !like_a_frame && notation == proven_,
                        .layout = claim == Claim::layout && !bytes.empty(),
                        .whole = evidence.whole,
                        .length = length_tells ? length : 0,
                        .usual = claim == Claim::length};
        if (rank > best_rank) {
            best_rank = rank;
            best = notation;
        }
    }
    return best;
}

void PasteReader::pass_on(std::size_t count, std::size_t notation) {
    for (; count > 0; --count) {
        Line& line = held_.front();
        if (Bytes& bytes = line.readings[notation].bytes; !bytes.empty()) {
            handler_({line.number, line.sent, std::move(bytes)});
        }
        held_size_ -= line.size;
        held_.pop_front();
    }
}

} // namespace protocols::paste
