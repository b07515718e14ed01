#include "gateway/mqtt/mirror.hpp"

#include "gateway/version.hpp"
#include "mapping/core/text.hpp"
#include "mapping/documents/payloads.hpp"

#include <algorithm>
#include <utility>

namespace gateway {
namespace {

/// Home Assistant's birth topic does not follow its discovery prefix unless it is told to, so both are heard.
std::vector<std::string> filters_for(const MqttConfig& config) {
    const mapping::Topics& topics = config.topics;
    std::set<std::string> filters{topics.root() + "/+/set/#"};
    if (!topics.discovery_prefix.empty()) {
        filters.insert({topics.discovery_prefix + "/status", "homeassistant/status"});
    }
    if (!config.grid_topic.empty()) {
        filters.insert(config.grid_topic);
    }
    return {filters.begin(), filters.end()};
}

std::set<std::string> all_retained(const mapping::Topics& topics, const mapping::Image& image) {
    std::set<std::string> all{topics.status(), topics.claim()};
    std::ranges::move(topics.retained(image.plant()), std::inserter(all, all.end()));
    for (const auto& [serial, member] : image.members()) {
        std::ranges::move(topics.retained(member.device()), std::inserter(all, all.end()));
    }
    return all;
}

} // namespace

Mirror::Mirror(Loop& loop, const MqttConfig& config, const mapping::Image& image, Archive& archive,
               const Stored& stored, Inlets inlets)
    : topics_(config.topics), image_(image), archive_(archive), grid_topic_(config.grid_topic),
      inlets_(std::move(inlets)),
      outbox_(image, topics_, {std::string{version}, config.page_url}, clock_now,
              [this](const std::string& topic) { archive_.note(edits::stale_topics({&topic, 1}, false)); }),
      grid_points_(stored.grid_points),
      lone_plant_(stored.lone_plant || !stored.topics || stored.topics->discovery_prefix.empty()),
      client_(loop, config, filters_for(config),
              {[this] {
                   // Not before: a gateway that never got its name must not clear the holder's topics when renamed.
                   archive_.note(edits::lone_plant(lone_plant_));
                   archive_.note(edits::topics(topics_));
                   outbox_.start_over();
                   if (replay_) {
                       replay_->start_over();
                   }
               },
               [this](const Message& message) { received(message); }, [this] { return next(); }}) {
    take_over(stored);
    review_twins();
    if (config.history) {
        replay_.emplace(archive, topics_, stored.history_sent.value_or(stored.last_sample), [this] { client_.pump(); });
    } else {
        archive.note(edits::history_sent(std::nullopt));
    }
}

void Mirror::take_over(const Stored& stored) {
    outbox_.clear(stored.stale_topics);
    if (stored.topics && *stored.topics != topics_) {
        std::vector<std::string> stale;
        std::ranges::set_difference(all_retained(*stored.topics, image_), all_retained(topics_, image_),
                                    std::back_inserter(stale));
        outbox_.clear(stale);
        archive_.note(edits::stale_topics(stale, true));
    }
}

void Mirror::changed(const mapping::Device& device, mapping::Changes changes) {
    // Every device's age changes each second, and no topic has it.
    if (!changes.only(mapping::Group::status)) {
        outbox_.changed(device, changes);
        client_.pump();
    }
}

void Mirror::report(const std::string& serial, const mapping::Report& report) {
    outbox_.add({topics_.of(serial, "result"), report_payload(report, clock_now().wall), false});
    client_.pump();
}

void Mirror::tell(const mapping::Event& event) {
    for (const std::string& serial : std::set<std::string>{"", event.serial}) {
        outbox_.add({topics_.of(serial, "event"), event_payload(event), false, 1});
    }
    client_.pump();
}

void Mirror::samples_stored() {
    if (replay_ && client_.connected()) {
        replay_->fetch();
    }
}

void Mirror::forget(const std::string& serial, std::span<const std::string> stale_topics) {
    outbox_.forget(serial);
    outbox_.clear(stale_topics);
    client_.pump();
}

void Mirror::review_balance() {
    const mapping::Device& plant = image_.plant();
    std::set<mapping::Point> present;
    for (const auto point : std::array<mapping::Point, 3>{"grid_power", "load_power", "export_limit"}) {
        if (plant.has(point)) {
            present.insert(point);
        } else if (grid_points_.contains(point)) {
            auto stale = topics_.retained(plant, point);
            if (!has_group(plant, point.group())) {
                stale.push_back(topics_.of(plant, name_of(point.group())));
            }
            archive_.note(edits::stale_topics(stale, true));
            forget(plant.serial(), stale);
            outbox_.changed(plant, mapping::Changes::everything());
        }
    }
    if (std::exchange(grid_points_, present) != present) {
        archive_.note(edits::grid_points(present));
    }
}

void Mirror::review_twins() {
    const auto produces = [](const auto& entry) { return entry.second.yield() != nullptr; };
    // A meter's own entities show production as a negative power.
    const std::size_t alone = std::min<std::size_t>(image_.number_of(mapping::DeviceKind::inverter), 1);
    if (lone_plant_ && std::cmp_greater(std::ranges::count_if(image_.members(), produces), alone)) {
        lone_plant_ = false;
        archive_.note(edits::lone_plant(false));
    }
    outbox_.hold_back_twins(lone_plant_);
}

void Mirror::tick() {
    review_twins();
    review_balance();
    if (client_.connected() && !client_.terms().wildcards) {
        for (const auto& [serial, member] : image_.members()) {
            client_.subscribe(topics_.of(serial, "set/power_limit"));
        }
        if (image_.plant().has("export_limit")) {
            client_.subscribe(topics_.of(image_.plant(), "set/export_limit"));
        }
    }
    outbox_.tick();
    client_.pump();
}

std::optional<Message> Mirror::next() {
    replay_first_ = !replay_first_;
    auto message = replay_ && replay_first_ ? replay_->next() : std::nullopt;
    if (!message) {
        message = outbox_.next();
    }
    return message || !replay_ ? message : replay_->next();
}

void Mirror::received(const Message& message) {
    if (message.topic == grid_topic_) {
        inlets_.grid(message);
        return;
    }
    const std::string root = topics_.root() + "/";
    const auto set = message.topic.find("/set/", root.size());
    if (!message.topic.starts_with(root) || set == std::string::npos) {
        if (message.topic.ends_with("/status") && message.payload == "online") {
            outbox_.start_over();
            client_.pump();
        }
        return;
    }
    if (message.payload.empty() && message.retained) {
        // Someone is clearing a retained command.
        return;
    }
    const std::string level = message.topic.substr(root.size(), set - root.size());
    const auto point = std::string_view{message.topic}.substr(set + 5);
    if (level == "plant") {
        inlets_.command("", point, message);
        return;
    }
    for (const auto& [serial, member] : image_.members()) {
        if (mapping::topic_level(serial) == level) {
            inlets_.command(serial, point, message);
            return;
        }
    }
    if (steady_now() >= next_stray_warning_) {
        next_stray_warning_ = steady_now() + std::chrono::minutes{1};
        log::warning("a command for {} is ignored: there is no such inverter", mapping::quote(level));
    }
}

} // namespace gateway
