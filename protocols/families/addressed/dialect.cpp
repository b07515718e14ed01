#include "protocols/families/addressed/dialect.hpp"

#include "protocols/families/addressed/count.hpp"
#include "protocols/families/addressed/interpreter.hpp"
#include "protocols/families/addressed/reader_node.hpp"

#include <fmt/format.h>
#include <set>

namespace protocols::addressed {
namespace {

/// Every round asks the factory's address. Later ones go on through the others, two at a time.
Task<Answer> probe(const Dialect* dialect, Channel* channel, int round) {
    const std::vector<Address> order = search_order(*dialect);
    std::vector<Address> addresses{order.front()};
    for (int further = std::max(0, 2 * round - 3); further < 2 * round - 1; ++further) {
        addresses.push_back(order.at(1 + static_cast<std::size_t>(further) % (order.size() - 1)));
    }
    for (const Address address : addresses) {
        const Frame request = dialect->request(address, dialect->probe.value_or(dialect->hail));
        // The next protocol may have another speed, at which a late reply would be lost.
        const Duration patience = std::max<Duration>(dialect->reply_time, round == 0 ? 0ms : 1500ms);
        const Duration time = address == order.front() ? patience : dialect->search_time;
        Answer answer = co_await channel->ask(request, time, false);
        if (!answer.frames.empty() && dialect->codec->headerless) {
            // One good checksum may be chance.
            answer = co_await channel->ask(request, dialect->reply_time);
        }
        if (!answer.frames.empty()) {
            Frame& reply = answer.frames.front();
            reply.source = reply.source == unnamed ? address : reply.source;
            co_return answer;
        }
    }
    Answer nothing;
    co_return nothing;
}

} // namespace

std::optional<Address> Dialect::parse_address(std::string_view text) const {
    return address_within(text, lowest, highest);
}

Protocol protocol_for(const Dialect& dialect) {
    const Parts parts{
        .parse_address = [&dialect](std::string_view text) { return dialect.parse_address(text); },
        .make_node = [&dialect](Address at, const Surroundings& around) { return make_node(dialect, at, around); },
        .make_search = [&dialect](const Surroundings& around) { return make_count(dialect, around.channel); },
    };
    const std::set<Point> points{dialect.points.begin(), dialect.points.end()};
    return Protocol{
        .name = std::string{dialect.name},
        .codec = dialect.codec,
        .timing = dialect.timing,
        .parse_address = parts.parse_address,
        .fixed_addresses = true,
        .address_form = fmt::format("an address from {} to {}", dialect.lowest, dialect.highest),
        .points = {points.begin(), points.end()},
        .probe = [&dialect](Channel& channel, int round) { return probe(&dialect, &channel, round); },
        .make_driver =
            [parts](Channel& channel, Observer& observer, const DriverSettings& settings) {
                return make_driver(parts, channel, observer, settings);
            },
        .make_interpreter =
            [&dialect](Observer& observer, const DriverSettings& settings) {
                return make_interpreter(dialect, observer, settings);
            },
    };
}

} // namespace protocols::addressed
