#include "protocols/master/diagnosis.hpp"

#include "mapping/core/text.hpp"

#include <fmt/format.h>

namespace protocols {
namespace {

using Kind = Diagnosis::Kind;
using Causes = std::vector<std::string>;

constexpr std::string_view wiring = "check the wiring and swap A and B";
/// A line that nobody drives gives a stray byte now and then, as when an adapter turns round.
constexpr std::uint64_t stray_bytes = 3;

std::string sentence(std::string_view seen, const Causes& causes) {
    return fmt::format("{}; {}", seen, mapping::join(causes, "; "));
}

std::string server_settings(const Evidence& evidence) {
    std::map<LineFormat, Causes> speakers;
    for (const Protocol* protocol : evidence.protocols) {
        speakers[protocol->timing.format].push_back(protocol->name);
    }
    Causes formats;
    for (const auto& [format, names] : speakers) {
        formats.push_back(fmt::format("{} {} for {}", format.baud, format.bits(), mapping::join(names, ", ")));
    }
    return fmt::format("the serial server's port must be at the inverter's baud rate ({})",
                       mapping::join(formats, "; "));
}

Diagnosis silence(const Evidence& evidence) {
    Causes causes{"inverters are silent in the dark, so try in daylight"};
    if (evidence.listen_only && evidence.open_for <= slowest_logger) {
        return {Kind::silence, "nothing heard so far; a logger may poll only every 5 minutes, so listen for longer"};
    }
    if (evidence.listen_only) {
        causes.emplace_back("pvgate sends nothing on this bus, so its logger must be running");
    } else {
        if (evidence.protocols.size() > 1) {
            causes.emplace_back("an inverter whose address was changed on its display is found sooner with its "
                                "protocol named, as is a Modbus device");
        }
        for (const Protocol* protocol : evidence.protocols) {
            for (const std::string& cause : protocol->silent_causes) {
                if (std::ranges::count(causes, cause) == 0) {
                    causes.push_back(cause);
                }
            }
        }
    }
    if (evidence.fixed_baud) {
        causes.push_back(server_settings(evidence));
    }
    causes.push_back(fmt::format("failing that, {}", wiring));
    return {Kind::silence,
            sentence(evidence.counts.echoes > 0 ? "nothing heard but the adapter's echo" : "nothing heard", causes)};
}

Diagnosis garbage(const Evidence& evidence) {
    const Counts& counts = evidence.counts;
    const bool unprompted = evidence.listen_only || counts.unprompted_bytes > stray_bytes;
    Causes causes;
    if (unprompted) {
        causes.emplace_back("they come unasked, so another device may be talking in another protocol or at another "
                            "baud rate, or the cable picks up noise");
    } else {
        causes.emplace_back("they come only after a request, so the inverter may have another baud rate or protocol");
    }
    if (evidence.fixed_baud) {
        causes.push_back(server_settings(evidence));
    }
    causes.push_back(fmt::format("failing that, {}", wiring));
    return {Kind::garbage, sentence(fmt::format("{} bytes heard but no valid frame", counts.garbage), causes)};
}

Diagnosis unanswered(const Evidence& evidence) {
    const Counts& counts = evidence.counts;
    if (counts.late_replies > counts.replies) {
        return {Kind::unanswered,
                fmt::format("{} replies came too late, by up to {:.1f} s; the link is slow or stalls, so set a longer "
                            "timeout",
                            counts.late_replies, mapping::to_seconds(evidence.longest_delay))};
    }
    const std::string seen = fmt::format("{} valid frames heard, but no inverter gave its serial number and its values",
                                         counts.frames_heard);
    Causes causes;
    if (evidence.listen_only) {
        causes.emplace_back("the logger may ask for the serial number only when it starts, so restart it");
    } else if (counts.garbage > counts.bytes_heard / 4) {
        causes.push_back(fmt::format("{} bytes were damaged, so two inverters may share an address, or the cable "
                                     "picks up noise",
                                     counts.garbage));
    }
    causes.emplace_back("record them with --capture and look with pvgate decode");
    return {Kind::unanswered, sentence(seen, causes)};
}

} // namespace

Diagnosis diagnose(const Evidence& evidence) {
    if (!evidence.obstacle.empty()) {
        return {Kind::obstacle, evidence.obstacle};
    }
    if (evidence.searching) {
        return {Kind::searching, evidence.listen_only
                                     ? "too little has been heard so far; listen for longer, or name the protocol"
                                     : "the search is not over"};
    }
    if (evidence.counts.frames_heard > 0) {
        return unanswered(evidence);
    }
    return evidence.counts.garbage > stray_bytes ? garbage(evidence) : silence(evidence);
}

Diagnosis diagnose_other_master(const Protocol* spoken, const Protocol* configured) {
    if (spoken == nullptr) {
        return {Kind::other_master,
                "a Modbus RTU master is using this bus, so pvgate stays silent: an inverter whose export control is "
                "set to \"meter\" reads its meter here and answers no polls; set it to \"disable\" if no meter is "
                "fitted"};
    }
    if (configured != nullptr && configured != spoken) {
        return {Kind::other_master,
                fmt::format("another master is polling this bus, so pvgate stays silent; it speaks {}, and the "
                            "protocol is set to {}",
                            spoken->name, configured->name)};
    }
    return {Kind::other_master, "another master is polling this bus, so pvgate only listens; set listen_only: true, "
                                "or disconnect the other"};
}

} // namespace protocols
