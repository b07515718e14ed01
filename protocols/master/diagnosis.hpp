// Why a bus gives no values, from the evidence alone. Every command, the page and the log show this one.
#pragma once

#include "protocols/contract/protocol.hpp"

namespace protocols {

struct Evidence {
    Counts counts;                            ///< since the last value
    Duration longest_delay{};                 ///< of a reply
    std::string obstacle{};                   ///< what the driver has met since the last value
    std::vector<const Protocol*> protocols{}; ///< the one in use, or all that have been tried
    bool searching = false;                   ///< it is too early to say
    bool listen_only = false;
    bool fixed_baud = false; ///< by a serial server that we cannot set
    Duration open_for{};
};

struct Diagnosis {
    enum class Kind : std::uint8_t {
        searching, ///< no trouble
        silence,   ///< no trouble either if it is night
        garbage,
        unanswered, ///< sound frames come, but not those that are needed
        obstacle,
        other_master,
    };
    Kind kind;
    std::string text; ///< what was seen, then the causes that fit, likeliest first
};

Diagnosis diagnose(const Evidence& evidence);
/// For a bus that another master is using. `spoken` is null for Modbus RTU.
Diagnosis diagnose_other_master(const Protocol* spoken, const Protocol* configured);

} // namespace protocols
