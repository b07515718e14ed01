// Sends every stored sample on `history`, in order, carrying on after an outage or a restart.
#pragma once

#include "gateway/mqtt/message.hpp"
#include "gateway/store/archive.hpp"
#include "gateway/system/lifetime.hpp"

namespace gateway {

class HistoryReplay {
public:
    /// `sent` is the last sample that the broker is known to have. `on_ready` says that `next` has something.
    HistoryReplay(Archive& archive, mapping::Topics topics, std::int64_t sent, std::function<void()> on_ready);

    /// For a new connection: goes back to the first sample that was not acknowledged.
    void start_over();
    /// New samples have been stored.
    void fetch();
    std::optional<Message> next();

private:
    void acknowledged(std::int64_t id, bool taken);

    Archive& archive_;
    mapping::Topics topics_;
    std::function<void()> on_ready_;
    std::int64_t sent_;
    std::deque<mapping::HistorySample> waiting_;
    int in_flight_ = 0;
    std::uint64_t round_ = 0; ///< it may start over on a live connection, whose earlier answers are then ignored
    bool rejected_ = false;
    bool fetching_ = false;
    bool more_ = false; ///< the store may hold more than has been fetched
    Lifetime lifetime_;
};

} // namespace gateway
