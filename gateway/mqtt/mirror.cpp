#include "gateway/mqtt/mirror.hpp"

#include "gateway/version.hpp"
#include "mapping/core/text.hpp"

#include <algorithm>
#include <utility>

namespace gateway {
namespace {

/// Home Assistant's birth topic does not follow its discovery prefix unless it is told to, so both are heard.
std::vector<std::string> filters_for(const mapping::Topics& topics) {
    std::set<std::string> filters{topics.root() + "/+/set/#"};
    if (!topics.discovery_prefix.empty()) {
        filters.insert({topics.discovery_prefix + "/status", "homeassistant/status"});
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
               const Stored& stored, OnCommand on_command)
    : topics_(config.topics), image_(image), archive_(archive), on_command_(std::move(on_command)),
      outbox_(image, topics_, std::string{version}, clock_now,
              [this](const std::string& topic) { archive_.note(edits::stale_topics({&topic, 1}, false)); }),
      may_have_balance_(image.number_of(mapping::DeviceKind::meter) > 0),
      client_(loop, config, filters_for(topics_),
              {[this] {
                   // Not before: a gateway that never got its name must not clear the holder's topics when renamed.
                   archive_.note(edits::topics(topics_));
                   outbox_.start_over();
                   if (replay_) {
                       replay_->start_over();
                   }
               },
               [this](const Message& message) { received(message); }, [this] { return next(); }}) {
    take_over(stored);
    if (config.history) {
        replay_.emplace(archive, topics_, stored.history_sent.value_or(archive.last_sample_at_start()),
                        [this] { client_.pump(); });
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
    outbox_.changed(device, changes);
    client_.pump();
}

void Mirror::report(const std::string& serial, const mapping::Report& report) {
    outbox_.add({topics_.of(serial, "result"), report_payload(report, clock_now().wall), false});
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
    if (!std::exchange(may_have_balance_, plant.has("grid_power")) || may_have_balance_) {
        return;
    }
    for (const auto point : std::array<mapping::Point, 2>{"grid_power", "load_power"}) {
        const auto stale = topics_.retained(plant, point);
        archive_.note(edits::stale_topics(stale, true));
        forget(plant.serial(), stale);
    }
    outbox_.changed(plant, mapping::Changes::everything());
}

void Mirror::tick() {
    review_balance();
    if (client_.connected() && !client_.terms().wildcards) {
        for (const auto& [serial, member] : image_.members()) {
            client_.subscribe(topics_.of(serial, "set/power_limit"));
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
    for (const auto& [serial, member] : image_.members()) {
        if (mapping::topic_level(serial) == level) {
            on_command_(serial, std::string_view{message.topic}.substr(set + 5), message);
            return;
        }
    }
    if (steady_now() >= next_stray_warning_) {
        next_stray_warning_ = steady_now() + std::chrono::minutes{1};
        log::warning("a command for {} is ignored: there is no such inverter", mapping::quote(level));
    }
}

} // namespace gateway
