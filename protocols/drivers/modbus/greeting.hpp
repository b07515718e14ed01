// One attempt to reach a device and survey it, a request at a time. It decides what silence means.
#pragma once

#include "protocols/bus/channel.hpp"
#include "protocols/drivers/modbus/survey.hpp"

namespace protocols::modbus {

class Greeting {
public:
    enum class State : std::uint8_t { hailing, surveying, done, absent };

    Greeting(std::vector<Range> hails, Survey survey) : hails_(std::move(hails)), survey_(std::move(survey)) {}

    [[nodiscard]] State state() const { return state_; }
    /// While hailing or surveying.
    [[nodiscard]] Range next() const;
    void take(const Answer& answer);

    /// Whether a read has been answered only at the second try, as by a device that was asked too soon.
    [[nodiscard]] bool hurried() const { return hurried_; }
    Survey& survey() { return survey_; }
    /// The hail that was answered.
    [[nodiscard]] const Range& hail() const { return hails_.front(); }

private:
    void hail_with(const Answer& answer);
    void pass_on(const Frame* reply);

    State state_ = State::hailing;
    std::vector<Range> hails_;
    Survey survey_;
    bool hurried_ = false;
    int failures_ = 0;      ///< of the survey's read
    bool checking_ = false; ///< whether the device is still there, after it has ignored that read
};

} // namespace protocols::modbus
