#include "gateway/bus/feed.hpp"

#include "protocols/registry.hpp"

#include <algorithm>

namespace gateway {

using protocols::BusState;
using Kind = protocols::Diagnosis::Kind;

Feed::Feed(const BusConfig& bus, mapping::Image& image, Clock clock)
    : name_(bus.name), port_(bus.port.name), remote_(bus.port.server.has_value()), offline_after_(bus.offline_after),
      listen_only_(bus.master.channel.listen_only), image_(image), clock_(std::move(clock)),
      down_(name_ + ": " + port_), quiet_(name_) {}

void Feed::port_changed(const std::string& failure) {
    if (!failure.empty() && port_sleeps()) {
        // Its inverter's silence is judged as on any bus: after low output it is night.
        state_.reset();
        image_.set_searching(name_, false);
        image_.set_port(name_, true, clock_());
        return;
    }
    const bool was_down = !down_.cause().empty();
    if (failure.empty()) {
        down_.clear("open");
        last_value_ = opened_ = clock_().steady;
    } else {
        down_.raise(failure);
        state_.reset();
    }
    if (failure.empty() || !was_down) {
        image_.set_port(name_, failure.empty(), clock_());
    }
}

bool Feed::port_sleeps() const {
    return remote_ && std::ranges::any_of(image_.members(), [this](const auto& entry) {
               const auto* protocol = protocols::find_protocol(entry.second.identity().protocol);
               return entry.second.bus().name == name_ && protocol != nullptr && protocol->port_sleeps;
           });
}

bool Feed::port_is_asleep() const {
    return port_sleeps() && std::ranges::all_of(image_.members(), [this](const auto& entry) {
               return entry.second.bus().name != name_ || entry.second.device().link() != mapping::Link::lost;
           });
}

std::vector<mapping::Identity> Feed::known() const {
    std::vector<mapping::Identity> identities;
    for (const auto& [serial, member] : image_.members()) {
        if (member.bus().name == name_) {
            identities.push_back(member.identity());
        }
    }
    return identities;
}

void Feed::speaking(const protocols::Protocol& protocol) {
    if (std::exchange(protocol_, &protocol) != &protocol) {
        log::info("{}: speaking {} on {}", name_, protocol.name, port_);
    }
}

void Feed::entered(BusState state) {
    state_ = state;
    log::info("{}: {}", name_, name_of(state));
}

void Feed::found(const mapping::Identity& identity) {
    identities_[identity.serial] = identity;
    if (image_.introduce(name_, identity, clock_())) {
        twins_.erase(identity.serial);
    } else if (twins_.insert(identity.serial).second) {
        log::warning("{}: the serial number {} is already answering on another bus, and is ignored here", name_,
                     identity.serial);
    }
}

void Feed::read(const std::string& serial, const mapping::Readings& readings) {
    fresh_ =
        fresh_ || std::ranges::any_of(readings, [](const auto& r) { return r.point.group() == mapping::Group::live; });
    if (overhearing()) {
        pace_.note(serial, readings, clock_().steady);
    }
    // It may have been forgotten, or have moved here from a bus where it was still online.
    if (!image_.update(name_, serial, readings, clock_()) && identities_.contains(serial)) {
        found(mapping::Identity{identities_.at(serial)});
        image_.update(name_, serial, readings, clock_());
    }
}

void Feed::count(const std::string& serial, mapping::Point tally) {
    if (!twins_.contains(serial)) {
        image_.count(serial, tally, clock_().steady);
    }
}

void Feed::notice(const std::string& message) { log::warning("{}: {}", name_, message); }

void Feed::review(const protocols::Master& master, const protocols::Traffic& traffic) {
    // Noise can keep a search from ever ending.
    constexpr Duration longest_search = std::chrono::minutes{10};
    const Instant now = clock_().steady;
    const bool unfinished = master.state() == BusState::searching ||
                            (master.state() != BusState::polling && !overhearing() && master.too_early_to_say());
    image_.set_searching(name_, unfinished && now - opened_ < longest_search);
    const Duration offline_after = std::max(offline_after_, overhearing() ? pace_.patience(now) : Duration{});
    image_.set_offline_after(name_, offline_after);

    // The master has logged this itself.
    yielding_ = master.state() == BusState::yielding ? master.diagnosis().text : "";
    if (std::exchange(fresh_, false) || !yielding_.empty()) {
        last_value_ = now;
        advised_ = Kind::searching;
        quiet_.clear(yielding_.empty() ? "values are coming in" : "another master has been heard");
    }
    if (now - last_value_ < std::max(offline_after, BusConfig{}.offline_after)) {
        bytes_before_advice_ = traffic.bytes_heard;
    } else {
        advise(master.diagnosis(), traffic.bytes_heard - bytes_before_advice_);
    }
}

void Feed::advise(const protocols::Diagnosis& diagnosis, std::uint64_t bytes_since) {
    constexpr std::uint64_t more_than_dusk = 100;
    if (diagnosis.kind == advised_) {
        return;
    }
    if (diagnosis.kind == Kind::searching) {
        if (advised_ == Kind::silence) {
            advised_ = Kind::searching;
            quiet_.clear("something answers now");
        }
        return;
    }
    // On a bus that has had an inverter, silence is the night, and a few damaged or empty replies are dusk.
    const auto is_ours = [this](const auto& entry) { return entry.second.bus().name == name_; };
    const bool had_inverter = !identities_.empty() || std::ranges::any_of(image_.members(), is_ours);
    const bool dusk =
        diagnosis.kind == Kind::silence || (diagnosis.kind < Kind::obstacle && bytes_since < more_than_dusk);
    if (!had_inverter || !dusk) {
        advised_ = diagnosis.kind;
        quiet_.raise(diagnosis.text);
    }
}

} // namespace gateway
