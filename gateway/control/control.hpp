// The one path from a network request to a write on a bus.
#pragma once

#include "gateway/control/throttles.hpp"

namespace gateway {

class Control {
public:
    Control(const Config& config, mapping::Image& image, ControlOutlets outlets);

    void restore(const std::map<std::string, mapping::LimitRecord>& records);
    /// The configuration has changed.
    void reconfigure();
    /// A controller's request. False if it is refused at once. The inverter is in the image.
    bool request(const std::string& serial, const mapping::LimitRequest& request, const std::string& origin);
    /// A message on `set/<point>`.
    void command(const std::string& serial, std::string_view point, std::string_view payload, bool retained);
    void forget(const std::string& serial);
    /// To be called about once a second.
    void tick();
    /// Saves what is not saved yet.
    void flush();
    /// Logs a result, unless it merely repeats, and passes it on.
    void report(const std::string& serial, const mapping::Report& report);
    [[nodiscard]] Throttles& throttles() { return throttles_; }

private:
    struct Governed {
        mapping::LimitGovernor governor;
        Instant saved = mapping::long_ago;
        mapping::LimitRecord on_disk{};
        int saves_under_way = 0;
    };

    /// Why this inverter takes no limit at all; empty if it does.
    [[nodiscard]] std::string objection(const mapping::Member& inverter) const;
    Governed& governed(const std::string& serial);
    /// Null where the limit wears, and the governor decides.
    mapping::Throttle* throttle_of(const mapping::Member& inverter);
    bool ask(const mapping::Member& inverter, const mapping::LimitRequest& request, const mapping::Asker& asker);
    void advance(const mapping::Member& inverter);
    void govern(const mapping::Member& inverter);
    /// Reads the limit from the inverter, which is thought to have `expected`.
    void look(const std::string& serial, mapping::Decimal expected);
    void send(const std::string& serial, const mapping::LimitGovernor::Write& write);
    /// `done` is called only if the inverter has not been forgotten meanwhile, and is followed by `advance`.
    void submit(const std::string& serial, mapping::Decimal percent, bool dry_run, const protocols::Master::Done& done);
    [[nodiscard]] Instant save_due(const Governed& entry) const;
    void save(const std::string& serial, const std::function<void()>& then = {});

    const Config& config_;
    mapping::Image& image_;
    ControlOutlets outlets_;
    Throttles throttles_;
    std::map<std::string, Governed> governed_;
    std::map<std::string, std::vector<mapping::Outcome>> logged_; ///< since the last write
};

} // namespace gateway
