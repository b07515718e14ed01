// Carries what one bus reports into the image and the log.
#pragma once

#include "gateway/bus/observer.hpp"
#include "gateway/bus/overheard_pace.hpp"
#include "gateway/config/config.hpp"
#include "gateway/system/clock.hpp"
#include "gateway/system/log.hpp"

namespace gateway {

class Feed : public BusObserver {
public:
    Feed(const BusConfig& bus, mapping::Image& image, Clock clock);

    void port_changed(const std::string& failure) override;
    [[nodiscard]] std::vector<mapping::Identity> known() const override;
    void speaking(const protocols::Protocol& protocol) override;
    void entered(protocols::BusState state) override;
    void found(const mapping::Identity& identity) override;
    void read(const std::string& serial, const mapping::Readings& readings) override;
    void count(const std::string& serial, mapping::Point tally) override;
    void notice(const std::string& message) override;

    /// Follows the search, and says once why an open port yields no values. To be called about once a second.
    void review(const protocols::Master& master, const protocols::Traffic& traffic);
    /// That reason, for as long as it holds.
    [[nodiscard]] const std::string& advice() const { return yielding_.empty() ? quiet_.cause() : yielding_; }
    /// Whether a port that is down is no trouble, because it is an inverter's own and goes with the daylight.
    [[nodiscard]] bool port_is_asleep() const;

private:
    [[nodiscard]] bool port_sleeps() const;
    [[nodiscard]] bool overhearing() const { return listen_only_ || state_ == protocols::BusState::yielding; }
    void advise(const protocols::Diagnosis& diagnosis, std::uint64_t bytes_since);

    std::string name_;
    std::string port_;
    bool remote_;
    Duration offline_after_; ///< as configured
    bool listen_only_;
    mapping::Image& image_;
    Clock clock_;
    std::map<std::string, mapping::Identity> identities_;
    std::set<std::string> twins_;
    const protocols::Protocol* protocol_ = nullptr;
    std::optional<protocols::BusState> state_;
    OverheardPace pace_;
    Instant opened_;
    Instant last_value_;
    std::uint64_t bytes_before_advice_ = 0; ///< heard by the time that values were overdue
    protocols::Diagnosis::Kind advised_ = protocols::Diagnosis::Kind::searching;
    std::string yielding_; ///< why, while it lasts
    bool fresh_ = false;
    log::Trouble down_;
    log::Trouble quiet_;
};

} // namespace gateway
