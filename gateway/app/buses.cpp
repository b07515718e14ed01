#include "gateway/app/buses.hpp"

#include "gateway/config/ports.hpp"

namespace gateway {

std::list<Buses::Source>::iterator Buses::find(const std::string& name) {
    return std::ranges::find(sources_, name, [](const Source& source) { return source.bus.config().name; });
}

bool Buses::is_touched(const BusConfig& old, const Config& before) const {
    const auto bus = std::ranges::find(config_.buses, old.name, &BusConfig::name);
    if (bus == config_.buses.end() || bus->recipe != old.recipe) {
        return true;
    }
    // A driver reads its inverters' options when it starts, and one that has not been met may turn up on any bus.
    std::vector<std::pair<std::string, mapping::Notes>> changed;
    std::ranges::set_symmetric_difference(old.master.driver.options, bus->master.driver.options,
                                          std::back_inserter(changed));
    const auto may_be_here = [&](const auto& option) {
        const mapping::Member* member = image_.find(option.first);
        return member == nullptr || member->bus().name == old.name;
    };
    const auto changes_pace = [&](const auto& entry) {
        const mapping::Identity& device = entry.second.identity();
        return entry.second.bus().name == old.name && before.is_urgent(device) != config_.is_urgent(device);
    };
    return std::ranges::any_of(changed, may_be_here) || std::ranges::any_of(image_.members(), changes_pace);
}

std::vector<std::string> Buses::reconfigure(const Config& before) {
    for (const BusConfig& old : before.buses) {
        if (is_touched(old, before)) {
            const auto source = find(old.name);
            source->bus.stop();
            sources_.erase(source);
        }
    }
    std::vector<std::string> started;
    for (BusConfig bus : config_.buses) {
        if (find(bus.name) == sources_.end()) {
            // So that a device that turns up later goes by the configuration of that time.
            bus.master.driver.devices.is_urgent = [this](const mapping::Identity& device) {
                return config_.is_urgent(device);
            };
            sources_.emplace_back(loop_, bus, image_);
            started.push_back(bus.name);
        }
    }
    const auto place = [&](const Source& source) {
        return std::ranges::find(config_.buses, source.bus.config().name, &BusConfig::name);
    };
    sources_.sort([&](const Source& a, const Source& b) { return place(a) < place(b); });
    return started;
}

void Buses::submit(const std::string& bus, const protocols::Command& command, const protocols::Master::Done& done) {
    if (const auto source = find(bus); source != sources_.end()) {
        source->bus.submit(command, done);
    } else {
        done({{mapping::Result::refused, "its bus is not in the configuration"}});
    }
}

void Buses::tick(Instant now) {
    for (auto& [feed, bus] : sources_) {
        bus.tick(now);
        if (bus.master() != nullptr) {
            feed.review(*bus.master(), bus.traffic());
        }
    }
}

std::vector<BusStatus> Buses::status() const {
    std::vector<BusStatus> all;
    all.reserve(sources_.size());
    for (const auto& [feed, bus] : sources_) {
        all.push_back(
            {&bus.config(), bus.master(), &bus.traffic(), feed.port_is_asleep() ? "" : bus.failure(), feed.advice()});
    }
    return all;
}

const Bus* Buses::holder_of(const std::string& port) const {
    for (const auto& [feed, bus] : sources_) {
        if (bus.master() != nullptr && true_name(bus.config().port) == port) {
            return &bus;
        }
    }
    return nullptr;
}

} // namespace gateway
