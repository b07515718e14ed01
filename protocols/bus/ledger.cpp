#include "protocols/bus/ledger.hpp"

#include <algorithm>

namespace protocols {
namespace {

using namespace std::chrono_literals;
using enum Ledger::Match::Kind;

/// A connection that has stalled for longer has been replaced.
constexpr Duration latest_reply = 15s;
/// This many requests in a row with an echo, or without one, show which kind the adapter is.
constexpr int conclusive = 3;

} // namespace

void Ledger::open(const Codec& codec, const Frame& request, Instant sent) {
    expire(sent);
    // Only the last of the answered requests is kept, for a second reply to it.
    if (entries_.size() > 1 && entries_[entries_.size() - 2].answered) {
        entries_.erase(entries_.end() - 2);
    }
    entries_.push_back({&codec, request, sent});
    open_ = true;
}

void Ledger::close() { open_ = false; }

void Ledger::settle() { mark_answered(entries_.size() - 1); }

void Ledger::give_up() { overtake(entries_.size()); }

void Ledger::expire(Instant now) {
    while (entries_.size() > (open_ ? 1 : 0) && now - entries_.front().sent > latest_reply) {
        const Entry& oldest = entries_.front();
        unechoed_ = std::min(unechoed_ + (oldest.echoed || oldest.answered ? 0 : 1), conclusive);
        entries_.pop_front();
    }
}

bool Ledger::awaits_only_reply(const Frame& request) const {
    return std::ranges::any_of(entries_, [&](const Entry& entry) {
        return entry.request == request && !entry.answered && (entry.echoed || echoed_ < conclusive);
    });
}

Ledger::Match Ledger::explain(const Codec& codec, const Frame& frame, Instant now) {
    expire(now);
    return codec.is_request(frame) ? explain_request(codec, frame) : explain_reply(codec, frame);
}

/// A logger may send the very frames that we do. An echo comes once, before the reply, and from an adapter that echoes.
Ledger::Match Ledger::explain_request(const Codec& codec, const Frame& frame) {
    int unechoed = unechoed_;
    for (Entry& entry : entries_) {
        const bool awaited = echoed_ == conclusive || unechoed < conclusive || (open_ && &entry == &entries_.back());
        // On a slow link, a second unit's reply to an earlier call may have been booked for this one.
        const bool owed = !entry.echoed && (!entry.answered || echoed_ == conclusive);
        if (awaited && owed && entry.codec == &codec && entry.request == frame) {
            entry.echoed = true;
            echoed_ = unechoed == 0 || echoed_ == conclusive ? std::min(echoed_ + 1, conclusive) : 1;
            unechoed_ = 0;
            return {echo, entry.sent};
        }
        unechoed = entry.echoed ? 0 : unechoed + (entry.answered ? 0 : 1);
    }
    return {stranger};
}

Ledger::Match Ledger::explain_reply(const Codec& codec, const Frame& frame) {
    const auto fits = [&](const Entry& entry) {
        return entry.codec == &codec && !codec.mismatch(entry.request, frame);
    };
    const bool fits_open = open_ && fits(entries_.back());
    const std::size_t closed = entries_.size() - (open_ ? 1 : 0);
    for (std::size_t i = 0; i < closed; ++i) {
        if (const Entry& entry = entries_[i]; !entry.answered && !entry.overtaken && fits(entry)) {
            // Of several like requests, the earlier ones may have met a unit that was asleep or backing off. The
            // last gives the delay that is sure.
            const auto last = std::find_if(entries_.rbegin() + (open_ ? 1 : 0), entries_.rend(), fits);
            mark_answered(i);
            return {fits_open ? doubtful : late, last->sent};
        }
    }
    if (fits_open) {
        mark_answered(closed);
        return {answer, entries_.back().sent};
    }
    for (std::size_t i = closed; i-- > 0;) {
        if (Entry& entry = entries_[i]; fits(entry)) {
            return {std::exchange(entry.answered, true) ? repeat : late, entry.sent};
        }
    }
    return {stranger};
}

void Ledger::mark_answered(std::size_t index) {
    if (!std::exchange(entries_[index].answered, true) && !entries_[index].echoed) {
        unechoed_ = std::min(unechoed_ + 1, conclusive);
    }
    overtake(index);
}

void Ledger::overtake(std::size_t end) {
    for (; end > 0 && !entries_[end - 1].overtaken; --end) {
        entries_[end - 1].overtaken = true;
    }
}

} // namespace protocols
