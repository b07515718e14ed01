// The requests that were sent lately, and which of them explains a frame that is heard.
#pragma once

#include "protocols/bus/line.hpp"
#include "protocols/wire/frame.hpp"

#include <deque>

namespace protocols {

class Ledger {
public:
    struct Match {
        enum class Kind : std::uint8_t {
            echo,
            answer,   ///< to the request that is open
            late,     ///< to an earlier one
            doubtful, ///< to an earlier one, or else to the open one if that earlier reply was lost
            repeat,   ///< one more to a request that has had its answer
            stranger, ///< nothing of ours explains it
        };
        Kind kind;
        Instant sent{}; ///< when the request that explains it had left
    };

    /// `sent` is when its last byte will have left.
    void open(const Codec& codec, const Frame& request, Instant sent);
    /// The wait for the open request is over. Unless it has been answered, a reply is looked for a while longer.
    void close();
    /// No other reply has followed a doubtful one, so that was the answer.
    void settle();
    /// The replies to the open request have collided, so no later frame is likely to be one of them.
    void give_up();
    /// Whether a request of ours is unanswered, and no echo of it is to come.
    [[nodiscard]] bool awaits_only_reply(const Frame& request) const;
    Match explain(const Codec& codec, const Frame& frame, Instant now);

    /// Null between exchanges.
    [[nodiscard]] const Frame* open_request() const { return open_ ? &entries_.back().request : nullptr; }

private:
    struct Entry {
        const Codec* codec;
        Frame request;
        Instant sent;
        bool echoed = false;
        bool answered = false;
        bool overtaken = false; ///< a later request has been answered, and links keep their order
    };

    void expire(Instant now);
    Match explain_request(const Codec& codec, const Frame& frame);
    Match explain_reply(const Codec& codec, const Frame& frame);
    void mark_answered(std::size_t index);
    void overtake(std::size_t end);

    std::deque<Entry> entries_;
    bool open_ = false;
    int echoed_ = 0;   ///< requests in a row that came back; once that is conclusive, for good
    int unechoed_ = 0; ///< requests in a row that have gone without an echo
};

} // namespace protocols
