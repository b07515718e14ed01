#include "gateway/store/events.hpp"

namespace gateway {

std::vector<mapping::Event> read_events(Database& database, const EventQuery& query) {
    auto rows =
        database.prepare(std::string{"SELECT time, serial, event, detail FROM events WHERE time >= ?1 AND time < ?2"} +
                         (query.serial ? " AND serial = ?3" : "") + " ORDER BY id DESC LIMIT ?4");
    std::vector<mapping::Event> events;
    for (rows.with(query.from, query.to, query.serial.value_or(""), query.limit); rows.step();) {
        events.push_back({mapping::WallTime{std::chrono::seconds{rows.integer(0).value_or(0)}}, rows.text(1),
                          rows.text(2), rows.text(3)});
    }
    return events;
}

void EventWriter::add(mapping::Event event) {
    if (std::ssize(events_) == most_kept) {
        events_.pop_front();
    }
    events_.push_back(std::move(event));
}

void EventWriter::write(Database& database) const {
    if (events_.empty()) {
        return;
    }
    auto insert = database.prepare("INSERT INTO events VALUES (NULL, ?, ?, ?, ?)");
    for (const mapping::Event& event : events_) {
        insert.with(mapping::whole_seconds(event.time.time_since_epoch()), event.serial, event.name, event.detail)
            .step();
    }
    // A controller may set a limit all day long, and must not push the other events out.
    for (const char* test : {"=", "!="}) {
        database
            .prepare(std::string{"DELETE FROM events WHERE event "} + test +
                     " 'limit' AND id <= (SELECT id FROM events WHERE event " + test +
                     " 'limit' ORDER BY id DESC LIMIT 1 OFFSET ?)")
            .with(most_kept / 2)
            .step();
    }
}

} // namespace gateway
