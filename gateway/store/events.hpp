// The table of events.
#pragma once

#include "gateway/store/database.hpp"
#include "mapping/core/event.hpp"

#include <deque>
#include <limits>
#include <vector>

namespace gateway {

struct EventQuery {
    std::optional<std::string> serial{}; ///< "" is the plant
    std::int64_t from = 0;               ///< seconds since 1970
    std::int64_t to = std::numeric_limits<std::int64_t>::max();
    std::int64_t limit = 1000;
};

/// The newest first.
std::vector<mapping::Event> read_events(Database& database, const EventQuery& query);

/// Holds the events until they are committed.
class EventWriter {
public:
    static constexpr std::int64_t most_kept = 10'000;

    void add(mapping::Event event);
    /// Within the caller's transaction, after which `committed` must follow.
    void write(Database& database) const;
    void committed() { events_.clear(); }
    [[nodiscard]] bool waiting() const { return !events_.empty(); }

private:
    std::deque<mapping::Event> events_;
};

} // namespace gateway
