// Stored state as keyed JSON documents. This is a stored format: add to it, or raise the schema version and migrate.
#pragma once

#include "mapping/control/limit_governor.hpp"
#include "mapping/documents/topics.hpp"
#include "mapping/energy/day_book.hpp"
#include "mapping/events/watch.hpp"

#include <set>

namespace gateway {

struct DocumentKey {
    std::string kind;
    std::string name{};

    friend auto operator<=>(const DocumentKey&, const DocumentKey&) = default;
};
using Documents = std::map<DocumentKey, std::string>;
/// A document with no text is deleted.
using Edits = std::vector<std::pair<DocumentKey, std::optional<std::string>>>;

/// How far the stored days reach.
struct Booking {
    std::int64_t sample = 0; ///< the last of the history that is in them
    mapping::DayBook::Marks marks{};
};

struct Stored {
    mapping::Checkpoint image;
    std::map<std::string, mapping::LimitRecord> limits;
    std::optional<mapping::Topics> topics; ///< under which the retained messages went out
    std::vector<std::string> stale_topics; ///< still to be cleared
    std::optional<std::int64_t> history_sent;
    std::set<mapping::Point> grid_points;         ///< of the plant, that the broker may hold
    std::optional<mapping::Decimal> export_limit; ///< where it has been lowered over MQTT
    bool lone_plant = false; ///< the plant's entities that repeat its one inverter's are unannounced
    mapping::WatchRecords watch;
    Booking booking;
    std::int64_t last_sample = 0; ///< from the history, and in no document
};

/// Throws StoreError for a document that makes no sense.
Stored decode(const Documents& documents);

namespace edits {
Edits checkpoint(const mapping::Checkpoint& checkpoint);
Edits limit(const std::string& serial, const mapping::LimitRecord& record);
Edits export_limit(std::optional<mapping::Decimal> watts);
Edits grid_points(const std::set<mapping::Point>& points);
Edits topics(const mapping::Topics& topics);
Edits stale_topics(std::span<const std::string> topics, bool stale);
Edits history_sent(std::optional<std::int64_t> id);
Edits lone_plant(bool lone);
Edits watch(const mapping::WatchRecords& records);
Edits booking(const Booking& booking);
Edits forget(const std::string& serial);
} // namespace edits

} // namespace gateway
