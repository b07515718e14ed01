#include "protocols/common/channel.hpp"

namespace protocols {
namespace {

/// No frame is longer, so that endless noise cannot hold an exchange open.
constexpr std::size_t longest_frame = 270;

} // namespace

Channel::Channel(Line& line, const Codec& codec, const Timing& timing, ChannelSettings settings, Traffic& traffic)
    : line_(line), codec_(&codec), timing_(timing), settings_(settings), traffic_(traffic), deframer_(codec) {
    use(codec, timing);
}

void Channel::use(const Codec& codec, const Timing& timing) {
    if (&codec != codec_) {
        traffic_.recent.clear();
        deframer_ = Deframer{codec};
    }
    codec_ = &codec;
    timing_ = timing;
    timing_.baud = settings_.baud.value_or(timing.baud);
    line_.set_baud(timing_.baud);
}

void Channel::remember(const Frame& frame, bool sent) {
    if (traffic_.recent.size() == Traffic::kept_frames) {
        traffic_.recent.pop_front();
    }
    traffic_.recent.push_back({now(), sent, frame});
}

Answer Channel::sort(std::vector<Piece> pieces) {
    Answer heard;
    for (auto& [frame, bytes] : pieces) {
        if (frame && *frame == last_request_) {
            // Once only: the same request heard again is another master's.
            last_request_.reset();
            ++traffic_.echoes;
            continue;
        }
        traffic_.bytes_heard += bytes.size();
        if (frame) {
            ++traffic_.frames_heard;
            remember(*frame, false);
            heard.frames.push_back(std::move(*frame));
        } else {
            reject(frame.error(), frame.error() == Rejection::noise ? bytes.size() : 1);
            heard.garbled = true;
        }
    }
    return heard;
}

Task<Answer> Channel::listen(Instant deadline) {
    const Instant until = deframer_.in_frame() ? std::min(deadline, pause_begins()) : deadline;
    const Bytes bytes = co_await line_.receive(until);
    if (bytes.empty()) {
        co_return now() >= pause_begins() ? sort(deframer_.flush()) : Answer{};
    }
    last_byte_ = now();
    if (modbus_.feed(bytes)) {
        hushed_until_ = now() + hush_time;
    }
    co_return sort(deframer_.feed(bytes));
}

Task<> Channel::idle(Instant deadline) {
    const Answer heard = co_await listen(deadline);
    reject(Rejection::unexpected, heard.frames.size());
}

void Channel::keep_replies(const Frame& request, Answer heard, Answer& answer) {
    answer.garbled = answer.garbled || heard.garbled;
    for (Frame& frame : heard.frames) {
        if (const auto why = codec_->mismatch(request, frame)) {
            reject(*why);
        } else {
            ++traffic_.replies;
            answer.frames.push_back(std::move(frame));
        }
    }
}

Task<Answer> Channel::exchange(Frame request, Duration reply_time, bool broadcast, bool expected) {
    while (now() < last_sent_ + timing_.spacing) {
        co_await idle(last_sent_ + timing_.spacing);
    }
    Answer answer;
    // The one gate that every byte passes on its way to the bus.
    if (settings_.listen_only || hushed()) {
        co_return answer;
    }
    reject(Rejection::unexpected, sort(deframer_.flush()).frames.size());

    const Bytes bytes = codec_->encode(request);
    line_.send(bytes);
    last_sent_ = now();
    last_request_ = request;
    ++traffic_.requests;
    remember(request, true);

    const Instant first_byte_by =
        last_sent_ + wire_time(bytes.size(), timing_.baud) + settings_.timeout.value_or(reply_time) + line_.latency();
    const Instant last_byte_by = first_byte_by + wire_time(longest_frame, timing_.baud) + timing_.byte_gap;
    while (broadcast || answer.frames.empty()) {
        const bool talking = deframer_.in_frame() || answer.garbled;
        const Instant deadline = talking ? std::clamp(pause_begins(), first_byte_by, last_byte_by) : first_byte_by;
        if (now() >= deadline) {
            keep_replies(request, sort(deframer_.flush()), answer);
            break;
        }
        Answer heard = co_await listen(deadline);
        keep_replies(request, std::move(heard), answer);
    }
    last_request_.reset();
    if (expected && !answer.anything()) {
        ++traffic_.timeouts;
    }
    co_return answer;
}

} // namespace protocols
