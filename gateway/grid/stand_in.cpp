#include "gateway/grid/stand_in.hpp"

#include <fmt/ranges.h>

namespace gateway {
namespace {

constexpr std::size_t most_reads_shown = 16;
constexpr int smoothing = 8;
/// A longer silence is a night, and no part of the asker's pace.
constexpr Duration longest_period = std::chrono::seconds{30};

} // namespace

StandIn::StandIn(const StandInConfig& config, const mapping::Image& image, Clock clock)
    : image_(image), clock_(std::move(clock)), status_{&config} {}

std::optional<protocols::Bytes> StandIn::reply_to(int /*unit*/, protocols::ByteView pdu) {
    const Instant now = clock_().steady;
    if (const auto last = std::exchange(status_.last_request, now); last && now - *last < longest_period) {
        const Duration period = status_.period.value_or(now - *last);
        status_.period = period + (now - *last - period) / smoothing;
    }
    const auto grid = image_.grid(now);
    const auto detail = [&](mapping::Point point) {
        return grid && grid->meter != nullptr ? grid->meter->number(point) : std::nullopt;
    };
    auto reply = answer(status_.config->meter, pdu, {grid ? grid->power : mapping::Decimal{}, detail});
    status_.asked_by_solax = status_.asked_by_solax || reply.from_solax;
    if (status_.reads.size() < most_reads_shown) {
        status_.reads.insert(reply.request);
    }
    // Silence stops the inverter. Any figure would have it steer by something that no longer follows it.
    if (!grid) {
        ++status_.unanswered;
        status_.served.reset();
        return std::nullopt;
    }
    status_.served = reply.has_power ? grid->power : status_.served;
    return std::move(reply.pdu);
}

StandInStatus StandIn::status(const SerialSlaveStatus& line) const {
    StandInStatus status = status_;
    const Instant now = clock_().steady;
    status.line = line;
    status.silent = !image_.grid(now);
    if (now - status.last_request.value_or(mapping::long_ago) > longest_period) {
        status.period.reset();
    }
    if (line.advice.empty() && !status.last_request && !status.other_addresses.empty()) {
        status.line.advice = fmt::format(R"(the inverter asks only for address {}; set "address" to match)",
                                         fmt::join(status.other_addresses, ", "));
    } else if (line.advice.empty() && status.silent) {
        status.line.advice = "there is no fresh grid power, so the inverter gets no answer";
    }
    return status;
}

} // namespace gateway
