// The gateway's buses, each feeding the image.
#pragma once

#include "gateway/bus/bus.hpp"
#include "gateway/bus/feed.hpp"
#include "gateway/http/status.hpp"

namespace gateway {

class Buses {
public:
    Buses(Loop& loop, const Config& config, mapping::Image& image) : loop_(loop), config_(config), image_(image) {}

    /// Ends the buses that the change from `before` has touched, and starts those that are missing. Gives the names of
    /// the latter.
    std::vector<std::string> reconfigure(const Config& before);
    /// `done` is always called, perhaps at once.
    void submit(const std::string& bus, const protocols::Command& command, const protocols::Master::Done& done);
    /// To be called about once a second.
    void tick(Instant now);
    [[nodiscard]] std::vector<BusStatus> status() const;
    /// The bus that has this port open, by its `true_name`; null if there is none.
    [[nodiscard]] const Bus* holder_of(const std::string& port) const;

private:
    struct Source {
        Source(Loop& loop, const BusConfig& config, mapping::Image& image)
            : feed(config, image, clock_now), bus(loop, config, feed) {}
        Feed feed;
        Bus bus;
    };

    /// `old` is one of the buses of `before`.
    [[nodiscard]] bool is_touched(const BusConfig& old, const Config& before) const;
    std::list<Source>::iterator find(const std::string& name);

    Loop& loop_;
    const Config& config_;
    mapping::Image& image_;
    std::list<Source> sources_;
};

} // namespace gateway
