// How often another master asks for the inverters' values, and so how long a silence means nothing.
#pragma once

#include "protocols/contract/driver.hpp"

namespace gateway {

class OverheardPace {
public:
    void note(const std::string& serial, const mapping::Readings& readings, mapping::Instant now);
    /// Until the inverter that is asked least often has missed its polls.
    [[nodiscard]] mapping::Duration patience(mapping::Instant now) const;

private:
    struct Pace {
        mapping::Point point; ///< by which polls are counted: the power, if the master asks for that
        mapping::Instant last;
        std::deque<mapping::Duration> periods{};
    };

    std::map<std::string, Pace> paces_;
};

} // namespace gateway
