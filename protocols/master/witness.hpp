// Stands between a driver and its observer, and keeps what the master needs to know of what passes.
#pragma once

#include "protocols/contract/driver.hpp"

#include <algorithm>
#include <set>

namespace protocols {

class Witness : public Observer {
public:
    /// Every inverter that is found goes into `known`.
    Witness(Observer& observer, const Counts& counts, std::vector<Identity>& known)
        : observer_(observer), counts_(counts), known_(known), at_last_value_(counts) {}

    void found(const Identity& identity) override {
        std::erase_if(known_, [&](const Identity& known) {
            // The configuration's word on an address stands.
            return !known.protocol.empty() && (known.serial == identity.serial || known.address == identity.address);
        });
        known_.push_back(identity);
        observer_.found(identity);
    }
    void read(const std::string& serial, const Readings& readings) override {
        if (std::ranges::any_of(readings, [](const auto& r) { return r.point.group() == mapping::Group::live; })) {
            at_last_value_ = counts_;
            obstacle_.clear();
        }
        observer_.read(serial, readings);
    }
    void count(const std::string& serial, Point tally) override { observer_.count(serial, tally); }
    void notice(const std::string& message) override {
        constexpr std::size_t most_remembered = 1000;
        if (said_.size() == most_remembered) {
            said_.clear();
        }
        if (said_.insert(message).second) {
            observer_.notice(message);
        }
    }
    void obstacle(const std::string& message) override {
        obstacle_ = message;
        notice(message);
    }

    [[nodiscard]] Counts since_last_value() const { return counts_ - at_last_value_; }
    /// The last one since the last value.
    [[nodiscard]] const std::string& last_obstacle() const { return obstacle_; }

private:
    Observer& observer_;
    const Counts& counts_;
    std::vector<Identity>& known_;
    Counts at_last_value_;
    std::string obstacle_;
    std::set<std::string> said_;
};

} // namespace protocols
