#include "gateway/store/records.hpp"

#include "gateway/store/database.hpp"

#include <nlohmann/json.hpp>

namespace gateway {
namespace {

using mapping::Decimal;
using mapping::Point;
using mapping::WallTime;
using Json = nlohmann::json;

/// Numbers are whole millionths and times whole milliseconds, so nothing passes through floating point.
Json json_of(Decimal number) { return number.millionths(); }
Json json_of(WallTime time) { return time.time_since_epoch().count(); }
template <class T> Json json_of(const std::optional<T>& value) { return value ? json_of(*value) : Json{}; }

Decimal decimal_in(const Json& json) { return Decimal{json.get<std::int64_t>(), Decimal::max_decimals}; }
WallTime time_in(const Json& json) { return WallTime{std::chrono::milliseconds{json.get<std::int64_t>()}}; }
template <class Read> auto optional_in(const Json& json, Read read) {
    return json.is_null() ? std::nullopt : std::optional{read(json)};
}

/// Null in a document of version 1.
Json since_version_2(const Json& json, const char* key) { return json.contains(key) ? json.at(key) : Json{}; }

Json json_of(const std::vector<Point>& points) {
    Json names = Json::array();
    for (const Point point : points) {
        names.push_back(point.name());
    }
    return names;
}

/// Here and below, a point that a later release has added is passed over.
std::vector<Point> points_in(const Json& json) {
    std::vector<Point> points;
    for (const Json& name : json) {
        if (const auto point = Point::find(name.get<std::string>())) {
            points.push_back(*point);
        }
    }
    return points;
}

Json json_of(const mapping::DeviceRecord& record) {
    Json facts = Json::object();
    for (const auto& [point, value] : record.facts) {
        Json& fact = facts[std::string{point.name()}];
        if (const auto* names = std::get_if<mapping::Names>(&value)) {
            fact = *names;
        } else {
            fact = mapping::number_in(value) ? json_of(mapping::number_in(value)) : Json(mapping::text_of(value));
        }
    }
    const auto& identity = record.identity;
    return {{"protocol", identity.protocol},
            {"address", identity.address},
            {"notes", identity.notes},
            {"points", json_of(identity.points)},
            {"can_limit", identity.can_limit},
            {"kind", name_of(identity.kind)},
            {"role", name_of(identity.role)},
            {"bus", record.bus},
            {"unit", record.unit},
            {"seen", json_of(record.seen)},
            {"facts", facts}};
}

mapping::DeviceRecord device_in(const std::string& serial, const Json& json) {
    mapping::DeviceRecord record{mapping::Identity{serial, json.at("protocol"), json.at("address"),
                                                   json.at("notes").get<mapping::Notes>(), points_in(json.at("points")),
                                                   json.at("can_limit")},
                                 json.at("bus"), json.at("unit"), points_in(json.at("seen"))};
    const auto kind = mapping::device_kind_named(json.value("kind", "inverter"));
    const auto role = mapping::role_named(json.value("role", "other"));
    if (!kind || !role) {
        throw StoreError(StoreError::Kind::damaged, "a stored device is of no known kind");
    }
    record.identity.kind = *kind;
    record.identity.role = *role;
    for (const auto& [name, fact] : json.at("facts").items()) {
        if (const auto point = Point::find(name); point && fact.is_array()) {
            record.facts.push_back({*point, fact.get<mapping::Names>()});
        } else if (point) {
            record.facts.push_back(
                {*point, fact.is_string() ? mapping::Value{fact.get<std::string>()} : decimal_in(fact)});
        }
    }
    return record;
}

Json json_of(const mapping::CounterRecords& records) {
    Json json = Json::object();
    for (const auto& record : records) {
        json[std::string{record.point.name()}] = {
            {"value", json_of(record.value)},  {"time", json_of(record.time)},
            {"raw", json_of(record.raw)},      {"offset", json_of(record.offset)},
            {"night_over", record.night_over}, {"uncounted", json_of(record.uncounted)}};
    }
    return json;
}

mapping::CounterRecords counters_in(const Json& json) {
    mapping::CounterRecords records;
    for (const auto& [name, counter] : json.items()) {
        if (const auto point = Point::find(name)) {
            records.push_back({*point, decimal_in(counter.at("value")), time_in(counter.at("time")),
                               decimal_in(counter.at("raw")), decimal_in(counter.at("offset")),
                               counter.at("night_over"),
                               optional_in(since_version_2(counter, "uncounted"), decimal_in).value_or(Decimal{})});
        }
    }
    return records;
}

Json json_of(const mapping::LinkRecord& record) {
    return {{"link", name_of(record.link)},
            {"low_output", record.low_output},
            {"time", json_of(record.time)},
            {"silent", record.silent.count()},
            {"outshone", record.outshone.count()}};
}

mapping::LinkRecord link_in(const Json& json) {
    using mapping::Link;
    const std::string word = json.at("link");
    const Link silent = word == name_of(Link::asleep) ? Link::asleep : Link::lost;
    return {word == name_of(Link::online) ? Link::online : silent, json.at("low_output"), time_in(json.at("time")),
            std::chrono::seconds{json.at("silent").get<int>()}, std::chrono::seconds{json.at("outshone").get<int>()}};
}

Json json_of(const mapping::PlantRecord& plant) {
    Json departures = Json::array();
    for (const auto& departure : plant.departures) {
        departures.push_back({{"serial", departure.serial},
                              {"from", json_of(departure.from)},
                              {"landing", json_of(departure.landing)},
                              {"skipped", json_of(departure.skipped)},
                              {"time", json_of(departure.time)}});
    }
    return {{"settled", plant.settled},
            {"total", json_of(plant.total)},
            {"today", json_of(plant.today)},
            {"last_output", json_of(plant.last_output)},
            {"departures", departures}};
}

mapping::PlantRecord plant_in(const Json& json) {
    mapping::PlantRecord plant{json.at("settled"), decimal_in(json.at("total")), decimal_in(json.at("today")),
                               time_in(json.at("last_output"))};
    for (const Json& departure : since_version_2(json, "departures")) {
        plant.departures.push_back({departure.at("serial"), decimal_in(departure.at("from")),
                                    decimal_in(departure.at("landing")), decimal_in(departure.at("skipped")),
                                    time_in(departure.at("time"))});
    }
    return plant;
}

Json json_of(const mapping::LimitRecord& record) {
    Json writes = Json::array();
    for (const WallTime write : record.writes) {
        writes.push_back(json_of(write));
    }
    return {{"percent", json_of(record.request.percent)},
            {"timeout", record.request.timeout.count()},
            {"enabled", record.request.enabled},
            {"own", json_of(record.own)},
            {"fallback", json_of(record.fallback)},
            {"ends", json_of(record.ends)},
            {"writes", writes},
            {"owners", json_of(record.owners)},
            {"written", json_of(record.written)}};
}

mapping::LimitRecord limit_in(const Json& json) {
    mapping::LimitRecord record{
        {decimal_in(json.at("percent")), std::chrono::seconds{json.at("timeout").get<int>()}, json.at("enabled")},
        optional_in(json.at("own"), decimal_in),
        optional_in(json.at("fallback"), decimal_in),
        optional_in(json.at("ends"), time_in),
        {},
        optional_in(since_version_2(json, "owners"), decimal_in),
        optional_in(since_version_2(json, "written"), decimal_in)};
    for (const Json& write : json.at("writes")) {
        record.writes.push_back(time_in(write));
    }
    return record;
}

/// The figures are estimates, so whole watts and parts in ten-thousandths will do.
constexpr float steps_of_a_part = 10'000;
long steps_of(float part) { return std::lround(part * steps_of_a_part); }
float part_in(const Json& json) { return json.get<float>() / steps_of_a_part; }

Json json_of(const mapping::YieldSource& source) {
    Json comparisons = Json::object();
    for (const auto& [neighbour, hours, run, lit, dimmed, buried] : source.comparisons) {
        Json rows = Json::array();
        for (const auto& usual : hours) {
            if (usual.light > 0) {
                rows.push_back({usual.learnt, std::lround(usual.light), steps_of(usual.share), steps_of(usual.spread)});
            }
        }
        comparisons[neighbour] = {{"usual", rows},
                                  {"run",
                                   {run.began, run.hours, run.sunny_hours, run.times_of_day, steps_of(run.of_usual),
                                    run.misfits, run.reported}},
                                  {"light", {lit, dimmed, buried}}};
    }
    return {{"best", std::lround(source.best)}, {"beside", comparisons}};
}

mapping::YieldSource source_in(const Json& json) {
    mapping::YieldSource source{json.at("best")};
    for (const auto& [neighbour, one] : json.at("beside").items()) {
        const Json& run = one.at("run");
        const Json& light = one.at("light");
        mapping::Comparison comparison{
            neighbour,
            {},
            {run.at(0), run.at(1), run.at(2), run.at(3), part_in(run.at(4)), run.at(5), run.at(6)},
            light.at(0),
            light.at(1),
            light.at(2)};
        for (const Json& row : one.at("usual")) {
            comparison.hours.at(row.at(0).get<std::size_t>() % comparison.hours.size()) = {
                row.at(1), part_in(row.at(2)), part_in(row.at(3)), row.at(0)};
        }
        source.comparisons.push_back(std::move(comparison));
    }
    return source;
}

Booking booking_in(const Json& json) {
    Booking booking{json.at("sample")};
    for (const Json& mark : json.at("marks")) {
        booking.marks[{mark.at(0), mark.at(1)}] = {decimal_in(mark.at(2)), time_in(mark.at(3)), time_in(mark.at(4)),
                                                   decimal_in(mark.at(5))};
    }
    return booking;
}

void decode_into(Stored& stored, const DocumentKey& key, const Json& json) {
    // A device of any kind is stored under this word.
    if (key.kind == "inverter") {
        stored.image.devices.push_back(device_in(key.name, json));
    } else if (key.kind == "counters") {
        stored.image.counters.emplace_back(key.name, counters_in(json));
    } else if (key.kind == "link") {
        stored.image.links.emplace_back(key.name, link_in(json));
    } else if (key.kind == "plant") {
        stored.image.plant = plant_in(json);
    } else if (key.kind == "limit") {
        stored.limits[key.name] = limit_in(json);
    } else if (key.kind == "export_limit") {
        stored.export_limit = decimal_in(json);
    } else if (key.kind == "grid_points") {
        std::ranges::copy(points_in(json), std::inserter(stored.grid_points, stored.grid_points.end()));
    } else if (key.kind == "topics") {
        stored.topics = {json.at("prefix"), json.at("gateway"), json.at("discovery_prefix"), json.at("per_point")};
    } else if (key.kind == "stale_topic") {
        stored.stale_topics.push_back(key.name);
    } else if (key.kind == "history_sent") {
        stored.history_sent = json.get<std::int64_t>();
    } else if (key.kind == "lone_plant") {
        stored.lone_plant = true;
    } else if (key.kind == "troubles") {
        stored.watch.told[key.name] = {json.at("silence"), json.at("faults").get<mapping::Names>(),
                                       json.at("low").get<std::set<int>>()};
    } else if (key.kind == "yield") {
        std::ranges::transform(json, std::back_inserter(stored.watch.yields[key.name]), source_in);
    } else if (key.kind == "booking") {
        stored.booking = booking_in(json);
    }
}

std::string text_of(const Json& json) { return json.dump(-1, ' ', false, Json::error_handler_t::replace); }

} // namespace

Stored decode(const Documents& documents) {
    Stored stored;
    for (const auto& [key, text] : documents) {
        try {
            decode_into(stored, key, Json::parse(text));
        } catch (const Json::exception&) {
            throw StoreError(StoreError::Kind::damaged, "a stored record cannot be read");
        }
    }
    return stored;
}

Edits edits::checkpoint(const mapping::Checkpoint& checkpoint) {
    Edits all;
    for (const auto& record : checkpoint.devices) {
        all.emplace_back(DocumentKey{"inverter", record.identity.serial}, text_of(json_of(record)));
    }
    for (const auto& [serial, records] : checkpoint.counters) {
        all.emplace_back(DocumentKey{"counters", serial}, text_of(json_of(records)));
    }
    for (const auto& [serial, record] : checkpoint.links) {
        all.emplace_back(DocumentKey{"link", serial}, text_of(json_of(record)));
    }
    if (checkpoint.plant) {
        all.emplace_back(DocumentKey{"plant"}, text_of(json_of(*checkpoint.plant)));
    }
    return all;
}

Edits edits::limit(const std::string& serial, const mapping::LimitRecord& record) {
    return {{{"limit", serial}, text_of(json_of(record))}};
}

Edits edits::export_limit(std::optional<mapping::Decimal> watts) {
    return {{{"export_limit"}, watts ? std::optional{text_of(json_of(watts))} : std::nullopt}};
}

Edits edits::grid_points(const std::set<mapping::Point>& points) {
    return {{{"grid_points"}, text_of(json_of(std::vector(points.begin(), points.end())))}};
}

Edits edits::topics(const mapping::Topics& topics) {
    const Json json{{"prefix", topics.prefix},
                    {"gateway", topics.gateway},
                    {"discovery_prefix", topics.discovery_prefix},
                    {"per_point", topics.per_point}};
    return {{{"topics"}, text_of(json)}};
}

Edits edits::stale_topics(std::span<const std::string> topics, bool stale) {
    Edits all;
    for (const auto& topic : topics) {
        all.emplace_back(DocumentKey{"stale_topic", topic}, stale ? std::optional<std::string>{"true"} : std::nullopt);
    }
    return all;
}

Edits edits::history_sent(std::optional<std::int64_t> id) {
    return {{{"history_sent"}, id ? std::optional{std::to_string(*id)} : std::nullopt}};
}

Edits edits::lone_plant(bool lone) {
    return {{{"lone_plant"}, lone ? std::optional<std::string>{"true"} : std::nullopt}};
}

Edits edits::watch(const mapping::WatchRecords& records) {
    Edits all;
    for (const auto& [serial, told] : records.told) {
        all.emplace_back(DocumentKey{"troubles", serial},
                         text_of({{"silence", told.silence}, {"faults", told.faults}, {"low", told.low}}));
    }
    for (const auto& [serial, sources] : records.yields) {
        Json json = Json::array();
        for (const mapping::YieldSource& source : sources) {
            json.push_back(json_of(source));
        }
        all.emplace_back(DocumentKey{"yield", serial}, text_of(json));
    }
    return all;
}

Edits edits::booking(const Booking& booking) {
    Json marks = Json::array();
    for (const auto& [counter, mark] : booking.marks) {
        marks.push_back({counter.first, counter.second, json_of(mark.value), json_of(mark.time), json_of(mark.moved),
                         json_of(mark.peak)});
    }
    return {{{"booking"}, text_of({{"sample", booking.sample}, {"marks", marks}})}};
}

Edits edits::forget(const std::string& serial) {
    Edits all;
    for (const char* kind : {"inverter", "counters", "link", "limit", "troubles", "yield", "forget"}) {
        all.emplace_back(DocumentKey{kind, serial}, std::nullopt);
    }
    return all;
}

} // namespace gateway
