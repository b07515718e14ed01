#include "gateway/cli/arguments.hpp"

#include "gateway/system/clock.hpp"
#include "mapping/core/text.hpp"
#include "protocols/registry.hpp"

namespace gateway::cli {

Node flag_value(const std::string& flag, const std::string& value) {
    return {Node::Kind::scalar, "pvgate", flag, "", value};
}

const protocols::Protocol& protocol_named(const std::string& name) {
    const auto names = protocols::protocol_choices();
    return *protocols::find_protocol(names.at(flag_value("the protocol", name).choice(names)));
}

protocols::Sky sky_of(const Arguments& arguments) {
    const auto parts = mapping::split(arguments.time, ':');
    const auto hours = mapping::parse_integer(parts.empty() ? "" : parts.front()).value_or(-1);
    const auto minutes = parts.size() == 2 ? mapping::parse_integer(parts.back()).value_or(-1) : -1;
    if (hours < 0 || hours > 23 || minutes < 0 || minutes > 59) {
        flag_value("--time", arguments.time).expect("a time of day such as 19:30");
    }
    return {steady_now(), std::chrono::hours{hours} + std::chrono::minutes{minutes}, arguments.speed,
            !arguments.clear_sky};
}

} // namespace gateway::cli
