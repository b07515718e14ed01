#include "protocols/bus/channel.hpp"

namespace protocols {
namespace {

using namespace std::chrono_literals;
using Kind = Ledger::Match::Kind;

/// No frame is longer, so that endless noise cannot hold an exchange open.
constexpr std::size_t longest_frame = 540;
/// For an adapter or a server to take up another baud rate.
constexpr Duration change_of_speed = 30ms;
/// Replies that nobody here asked for are another master's when they come this often within this time. Where the two
/// directions have wires of their own, its requests cannot be heard.
constexpr std::size_t strays_of_a_master = 3;
constexpr Duration stray_memory = 30s;
constexpr Duration longest_doubt = 1500ms;
constexpr std::size_t most_kept = 256;

template <class T> void keep(std::vector<T>& list, T item) {
    if (list.size() == most_kept) {
        list.erase(list.begin());
    }
    list.push_back(std::move(item));
}

} // namespace

Channel::Channel(Line& line, std::span<const Codec* const> codecs, ChannelSettings settings, Traffic& traffic)
    : line_(line), settings_(settings), traffic_(traffic), receiver_(codecs, traffic), made_(line.now()) {}

void Channel::use(const Codec& codec, const Timing& timing) {
    if (&codec != &receiver_.codec()) {
        traffic_.recent.clear();
        receiver_.use(codec);
    }
    const LineFormat before = std::exchange(timing_, timing).format;
    timing_.format = settings_.format(timing.format);
    timing_.spacing *= std::max(1, timing.format.baud / timing_.format.baud);
    speed_changed_ = timing_.format != before ? now() : speed_changed_;
    line_.set_format(timing_.format);
}

Task<Answer> Channel::ask(const Frame& request, Duration reply_time, bool expected) {
    return exchange(request, expected ? Wait::patient : Wait::usual, reply_time, {});
}

Task<Answer> Channel::gather(const Frame& request, Duration reply_time, Duration longer) {
    return exchange(request, Wait::whole, reply_time, longer);
}

Task<Answer> Channel::sound(const Frame& request, Duration turn) { return exchange(request, Wait::turn, turn, {}); }

Instant Channel::pause_begins() const {
    return receiver_.last_byte() + traffic_.link.longest_pause(timing_.byte_gap, line_);
}

Duration Channel::first_byte_wait(Wait wait, Duration reply_time) const {
    if (wait == Wait::turn) {
        return reply_time;
    }
    return wait == Wait::patient ? traffic_.link.patient_wait(reply_time, line_)
                                 : traffic_.link.usual_wait(reply_time, line_);
}

Task<> Channel::listen(Instant deadline) {
    const Instant until = receiver_.in_frame() ? std::min(deadline, pause_begins()) : deadline;
    const Bytes bytes = co_await line_.receive(until);
    if (!bytes.empty()) {
        bytes_received_ += bytes.size();
        traffic_.link.saw_bytes();
        sort(receiver_.feed(bytes, now(), now() < listens_until()));
    } else if (now() >= pause_begins()) {
        sort(receiver_.flush());
    }
}

Task<> Channel::look_out(Instant deadline) {
    while (now() < deadline && !hushed()) {
        co_await listen(deadline);
    }
}

Task<bool> Channel::stays_the_only(Frame reply) {
    co_await look_out(last_sent_ + timing_.spacing);
    co_return repeat_.value_or(reply) == reply;
}

/// Until the port has been listened to, the last request is far enough back, and nobody is in the middle of a frame.
Task<> Channel::await_turn() {
    const std::size_t bytes_before = bytes_received_;
    const Instant quiet = receiver_.last_byte() + timing_.quiet;
    while (!hushed()) {
        const Instant turn =
            std::max({listens_until(), last_sent_ + timing_.spacing, quiet, speed_changed_ + change_of_speed});
        const bool busy = receiver_.in_frame() && bytes_received_ - bytes_before < longest_frame;
        if (now() >= turn && !busy) {
            sort(receiver_.flush());
            break;
        }
        co_await listen(busy ? pause_begins() : turn);
    }
}

Task<Answer> Channel::exchange(Frame request, Wait wait, Duration reply_time, Duration longer) {
    co_await await_turn();
    Answer answer;
    // The one gate that every byte passes on its way to the bus.
    if (hushed()) {
        answer.withheld = true;
        co_return answer;
    }
    const Bytes bytes = receiver_.codec().encode(request);
    line_.send(bytes);
    last_sent_ = now();
    repeat_.reset();
    ++traffic_.requests;
    remember(request, true);

    const Instant sent = last_sent_ + wire_time(bytes.size(), timing_.format);
    reply_time = wait == Wait::turn ? reply_time : settings_.timeout.value_or(reply_time);
    ledger_.open(receiver_.codec(), request, sent);
    exchange_ = Exchange{wait, reply_time, sent, sent + first_byte_wait(wait, reply_time) + longer};
    co_await await_replies();
    if (wait == Wait::whole && exchange_->answer.garbled) {
        ledger_.give_up();
    }
    if (exchange_->doubtful) {
        ledger_.settle();
        ++traffic_.replies;
        exchange_->answer.frames.push_back(std::move(exchange_->doubtful->frame));
    }
    ledger_.close();
    answer = std::move(exchange_->answer);
    exchange_.reset();
    if (answer.anything()) {
        answer.took = receiver_.last_byte() - last_sent_;
    } else if (wait == Wait::patient) {
        ++traffic_.timeouts;
        traffic_.link.saw_timeout();
    }
    co_return answer;
}

/// A frame that has begun by the deadline may take as long as its bytes keep coming.
Task<> Channel::await_replies() {
    const std::size_t bytes_before = bytes_received_;
    const Exchange& exchange = *exchange_;
    while (exchange.wait == Wait::whole || exchange.answer.frames.empty()) {
        Instant deadline = exchange.deadline;
        if (receiver_.in_frame() && bytes_received_ - bytes_before < 2 * longest_frame) {
            deadline = std::max(deadline, pause_begins());
        } else if (exchange.answer.garbled && exchange.wait != Wait::whole) {
            // The rest of a damaged reply is not to be talked over.
            const Instant quiet = receiver_.last_byte() + timing_.byte_gap;
            deadline = std::clamp(quiet, deadline, deadline + wire_time(longest_frame / 2, timing_.format));
        }
        if (now() >= deadline) {
            sort(receiver_.flush());
            break;
        }
        co_await listen(deadline);
    }
}

void Channel::sort(Heard heard) {
    if (heard.modbus_request) {
        traffic_.rival.heard(nullptr, nullptr, now());
    }
    // The protocol in use takes another's frames for garbage, and may have counted their beginning already.
    for (const Heard::Arrival& arrival : heard.frames) {
        if (arrival.codec != &receiver_.codec()) {
            const std::size_t now_heard = std::min(heard.garbage, arrival.size);
            heard.garbage -= now_heard;
            take_back_garbage(arrival.size - now_heard);
        }
    }
    sort_garbage(heard);
    for (Heard::Arrival& arrival : heard.frames) {
        sort_frame(arrival);
    }
}

void Channel::sort_garbage(const Heard& heard) {
    if (heard.garbage == 0) {
        return;
    }
    traffic_.bytes_heard += heard.garbage;
    traffic_.garbage += heard.garbage;
    if (!exchange_) {
        traffic_.unprompted_bytes += now() - last_sent_ > LinkEstimator::longest_stall / 3 ? heard.garbage : 0;
        return;
    }
    if (exchange_->wait == Wait::whole && !exchange_->answer.anything()) {
        // Replies that collide are all that a search has to learn the link from.
        traffic_.link.saw_reply(heard.garbage_began - exchange_->sent, now());
        exchange_->deadline = std::min(exchange_->deadline, now() + exchange_->reply_time + line_.latency());
    }
    exchange_->garbage += heard.garbage;
    exchange_->answer.garbled = true;
}

void Channel::take_back_garbage(std::size_t size) {
    traffic_.garbage -= std::min<std::uint64_t>(traffic_.garbage, size);
    if (exchange_) {
        exchange_->garbage -= std::min(exchange_->garbage, size);
        exchange_->answer.garbled = exchange_->garbage > 0;
    }
}

void Channel::sort_frame(Heard::Arrival& arrival) {
    const bool own = arrival.codec == &receiver_.codec();
    if (own && arrival.codec->confirmation != nullptr && ledger_.awaits_only_reply(arrival.frame)) {
        arrival.frame = arrival.codec->confirmation(arrival.frame).value_or(arrival.frame);
    }
    const auto [kind, asked] = ledger_.explain(*arrival.codec, arrival.frame, now());
    if (kind == Kind::echo) {
        ++traffic_.echoes;
        return;
    }
    ++traffic_.frames_heard;
    traffic_.last_frame = now();
    traffic_.bytes_heard += arrival.size;
    if (own) {
        remember(arrival.frame, false);
    }
    // Once another master has spoken, a reply that fits our request may as well answer its own.
    if (kind == Kind::stranger || hushed()) {
        take_stranger(arrival);
    } else if (kind == Kind::answer && exchange_->wait != Wait::whole && !exchange_->answer.frames.empty()) {
        repeat_ = std::move(arrival.frame);
    } else if (kind == Kind::answer) {
        take_answer(arrival);
    } else if (kind == Kind::doubtful) {
        take_doubtful(arrival, asked);
    } else if (kind == Kind::late) {
        keep_late(arrival, arrival.began - asked);
    } else {
        repeat_ = std::move(arrival.frame);
        reject(Rejection::unexpected);
    }
}

void Channel::take_answer(Heard::Arrival& arrival) {
    if (auto earlier = std::exchange(exchange_->doubtful, std::nullopt)) {
        keep_late(*earlier, exchange_->doubtful_delay);
    }
    if (exchange_->wait == Wait::whole && !exchange_->answer.anything()) {
        exchange_->deadline = std::min(exchange_->deadline, now() + exchange_->reply_time + line_.latency());
    }
    traffic_.link.saw_reply(arrival.began - exchange_->sent, now());
    ++traffic_.replies;
    exchange_->answer.frames.push_back(std::move(arrival.frame));
}

/// If it answers the earlier request, the reply to the open one follows as far behind as that was sent.
void Channel::take_doubtful(Heard::Arrival& arrival, Instant asked) {
    if (auto earlier = std::exchange(exchange_->doubtful, std::nullopt)) {
        keep_late(*earlier, exchange_->doubtful_delay);
    }
    const Duration behind = std::min(exchange_->sent - asked, longest_doubt);
    exchange_->deadline = std::max(exchange_->deadline, now() + behind + behind / 4 + line_.latency());
    exchange_->doubtful_delay = arrival.began - asked;
    exchange_->doubtful = std::move(arrival);
}

void Channel::keep_late(Heard::Arrival& arrival, Duration delay) {
    traffic_.link.saw_reply(delay, now());
    ++traffic_.late_replies;
    keep(late_, std::move(arrival));
}

std::vector<Frame> Channel::take_late(const Codec& codec) {
    std::vector<Frame> frames;
    std::erase_if(late_, [&](const Heard::Arrival& arrival) {
        if (arrival.codec == &codec) {
            frames.push_back(arrival.frame);
        }
        return arrival.codec == &codec;
    });
    return frames;
}

void Channel::take_stranger(Heard::Arrival& arrival) {
    const bool request = arrival.codec->is_request(arrival.frame);
    if (!request && !exchange_ && (strays_.empty() || now() - strays_.back() > 500ms)) {
        std::erase_if(strays_, [&](Instant time) { return now() - time > stray_memory; });
        strays_.push_back(now());
    }
    if (request || hushed() || (!exchange_ && strays_.size() >= strays_of_a_master)) {
        traffic_.rival.heard(arrival.codec, request ? &arrival.frame : nullptr, now());
        keep(overheard_, std::move(arrival));
        return;
    }
    const Frame* asked = arrival.codec == &receiver_.codec() ? ledger_.open_request() : nullptr;
    const auto why = asked != nullptr ? arrival.codec->mismatch(*asked, arrival.frame) : std::nullopt;
    reject(why.value_or(Rejection::unexpected));
}

void Channel::remember(const Frame& frame, bool sent) {
    if (traffic_.recent.size() == Traffic::kept_frames) {
        traffic_.recent.pop_front();
    }
    traffic_.recent.push_back({now(), sent, frame});
}

} // namespace protocols
