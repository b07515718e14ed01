#include "gateway/mqtt/outbox.hpp"

#include "mapping/documents/payloads.hpp"

#include <utility>

namespace gateway {
namespace {

using mapping::Changes;
using mapping::Device;

template <class T> T take_first(std::deque<T>& queue) {
    T first = std::move(queue.front());
    queue.pop_front();
    return first;
}

constexpr Duration shortest_gap_while_steering = std::chrono::seconds{1};

} // namespace

Outbox::Outbox(const mapping::Image& image, mapping::Topics topics, mapping::Origin origin, Clock clock,
               std::function<void(const std::string&)> on_cleared)
    : image_(image), topics_(std::move(topics)), origin_(std::move(origin)), clock_(std::move(clock)),
      on_cleared_(std::move(on_cleared)) {}

void Outbox::queue(const std::string& serial, Entry& entry) {
    if (!std::exchange(entry.queued, true)) {
        changed_.push_back(serial);
    }
}

void Outbox::changed(const Device& device, Changes changes) {
    const auto [found, fresh] = entries_.try_emplace(device.serial());
    Entry& entry = found->second;
    entry.unsent.add(fresh ? Changes::everything() : changes);
    entry.announce_due = entry.announce_due || fresh || changes.has(Changes::entities);
    const mapping::Sample* power = device.find("ac_power");
    // What is read several times a second for steering waits for the tick, or it would flood every recorder.
    const Duration gap = image_.grid_settings().steers ? shortest_gap_while_steering : Duration{1};
    if (changes.has(Changes::availability) || (changes.has(mapping::Group::live) && power != nullptr &&
                                               power->time - std::exchange(entry.power_read, power->time) >= gap)) {
        queue(device.serial(), entry);
    }
}

void Outbox::hold_back_twins(bool hold) {
    if (std::exchange(without_twins_, hold) != hold) {
        changed(image_.plant(), Changes::everything());
    }
}

void Outbox::tick() {
    for (auto& [serial, entry] : entries_) {
        if (entry.unsent.any()) {
            queue(serial, entry);
        }
        if (std::exchange(entry.announce_due, false) && !topics_.discovery_prefix.empty() &&
            !std::exchange(entry.announcing, true)) {
            unannounced_.push_back(serial);
        }
    }
}

void Outbox::start_over() {
    entries_.clear();
    changed_.clear();
    unannounced_.clear();
    states_.clear();
    configs_.clear();
    stale_unsent_.assign(stale_.begin(), stale_.end());
    say_online_ = true;
    changed(image_.plant(), Changes::everything());
    for (const auto& [serial, member] : image_.members()) {
        changed(member.device(), Changes::everything());
    }
    tick();
    first_round_ = std::ssize(changed_);
}

void Outbox::add(Message message) {
    constexpr std::size_t most_singles = 1000;
    if (singles_.size() == most_singles) {
        singles_.pop_front();
    }
    singles_.push_back(std::move(message));
}

void Outbox::clear(std::span<const std::string> stale_topics) {
    for (const auto& topic : stale_topics) {
        stale_.insert(topic);
        stale_unsent_.push_back(topic);
    }
    for (auto* rendered : {&states_, &configs_}) {
        std::erase_if(*rendered, [&](const Message& message) { return stale_.contains(message.topic); });
    }
}

void Outbox::render_state(const Device& device, Entry& entry) {
    entry.queued = false;
    first_round_ -= say_online_ ? 1 : 0;
    const Changes changes = std::exchange(entry.unsent, {});
    // The values come before `online` and after `offline`, so that no old value is ever shown as available.
    const bool lost = device.link() == mapping::Link::lost;
    if (changes.has(Changes::availability) && lost) {
        states_.push_back({topics_.of(device, "availability"), "offline"});
    }
    for (const auto group : mapping::published_groups) {
        if (changes.has(group) && has_group(device, group)) {
            states_.push_back({topics_.of(device, name_of(group)), group_payload(device, group, clock_().wall)});
        }
    }
    for (const auto& sample : topics_.per_point ? device.samples() : std::span<const mapping::Sample>{}) {
        if (sample.revision > entry.points_sent && sample.point.group() != mapping::Group::status) {
            states_.push_back({topics_.point(device, sample.point), mapping::point_payload(sample.value)});
        }
    }
    entry.points_sent = device.revision();
    if (changes.has(Changes::problems)) {
        states_.push_back({topics_.of(device, "problem"), problem_payload(device)});
    }
    if (changes.has(Changes::availability) && !lost) {
        states_.push_back({topics_.of(device, "availability"), "online"});
    }
}

void Outbox::render_discovery(const Device& device, Entry& entry) {
    entry.announcing = false;
    const auto offer = [&](std::string_view platform, std::string_view entity, std::string payload) {
        constexpr std::hash<std::string> hash;
        std::string topic = topics_.config(device, platform, entity);
        auto known = std::ranges::find(entry.configs, hash(topic), [](const auto& config) { return config.first; });
        if (known == entry.configs.end()) {
            known = entry.configs.emplace(known, hash(topic), 0);
        }
        if (const std::size_t now = hash(payload); std::exchange(known->second, now) != now) {
            configs_.push_back({std::move(topic), std::move(payload), true, 1});
        }
    };
    const bool twins = !(device.is_plant() && without_twins_);
    for (const auto& sample : device.samples()) {
        if (is_entity(sample) && (twins || !is_twin(sample.point))) {
            offer("sensor", sample.point.name(), sensor_config(topics_, device, sample.point, origin_));
        }
    }
    for (const mapping::Point point : mapping::settable_points) {
        if (device.has(point)) {
            offer("number", point.name(), limit_config(topics_, device, point, origin_));
        }
    }
    if (twins) {
        offer("binary_sensor", "problem", problem_config(topics_, device, origin_));
        offer("event", "events", event_config(topics_, device, origin_));
    }
    if (!configs_.empty()) {
        // States once more, for a consumer that subscribes only when it has the configs.
        configs_.back().done = [this, serial = device.serial()](bool) {
            if (const auto found = entries_.find(serial); found != entries_.end()) {
                found->second.unsent.add(Changes::everything());
            }
        };
    }
}

void Outbox::refill(std::deque<Message>& messages, std::deque<std::string>& serials,
                    void (Outbox::*render)(const Device&, Entry&)) {
    while (messages.empty() && !serials.empty()) {
        const std::string serial = take_first(serials);
        if (const Device* device = image_.device(serial); device != nullptr && entries_.contains(serial)) {
            (this->*render)(*device, entries_.at(serial));
        }
    }
}

std::optional<Message> Outbox::next() {
    // First of all, so that a topic that is in use again is written after it is cleared.
    if (!stale_unsent_.empty()) {
        const std::string topic = take_first(stale_unsent_);
        return Message{topic, "", true, 1, [this, topic](bool taken) {
                           if (taken && stale_.erase(topic) != 0) {
                               on_cleared_(topic);
                           }
                       }};
    }
    refill(states_, changed_, &Outbox::render_state);
    // When every state has been sent once, so that what an earlier run retained is never shown as available.
    if (say_online_ && (states_.empty() || first_round_ < 0)) {
        say_online_ = false;
        return Message{topics_.status(), "online", true, 1};
    }
    refill(configs_, unannounced_, &Outbox::render_discovery);
    // In turn, so that a busy plant cannot starve discovery, nor discovery the values.
    const std::array queues{&states_, &configs_, &singles_};
    for (std::size_t i = 0; i < queues.size(); ++i) {
        if (auto* queue = queues.at(++turn_ % queues.size()); !queue->empty()) {
            return take_first(*queue);
        }
    }
    return std::nullopt;
}

} // namespace gateway
