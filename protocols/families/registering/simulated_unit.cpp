#include "protocols/families/registering/simulated_unit.hpp"

#include <algorithm>

namespace protocols::registering {

Frame SimulatedUnit::reply_to(const Frame& request, Bytes data) const {
    return {address_, request.source, request.control,
            static_cast<std::uint8_t>(request.function ^ dialect_.reply_mask), std::move(data)};
}

std::optional<SimulatedInverter::Reply> SimulatedUnit::hear(const Frame& request, Instant now) {
    const auto& output = generator_.at(now);
    if (!powered(output) || now - spoken_to_ > registration_life) {
        address_ = 0;
    }
    if (!powered(output)) {
        return std::nullopt;
    }
    std::optional<Frame> reply;
    const bool for_us = address_ != 0 && request.destination == address_;
    if (request.control == dialect_.register_control) {
        reply = registering(request);
    } else if (auto data = for_us ? answer(request, output) : std::nullopt) {
        reply = reply_to(request, std::move(*data));
    }
    if (for_us || reply) {
        spoken_to_ = now;
    }
    if (!reply) {
        return std::nullopt;
    }
    Bytes wire = dialect_.codec->encode(*reply);
    distort(request, wire);
    return Reply{habits_.delay, wire};
}

std::vector<Frame> SimulatedUnit::logger_requests() const {
    std::vector<Frame> requests;
    // Loggers have addresses of their own liking. The end of the offer keeps those of a bus apart.
    const std::string offered = text_field(dialect_.serial_in(habits_.offer));
    const auto address = static_cast<std::uint8_t>(
        address_ != 0 ? address_ : 0x20 + offered.back() % 16 + (offered == dialect_.placeholder ? 16 : 0));
    if (address_ == 0) {
        requests = {dialect_.broadcast(Registering::query), dialect_.assignment(habits_.offer, address)};
    }
    requests.push_back(dialect_.reading(address, dialect_.identity.function));
    if (dialect_.description) {
        requests.push_back(dialect_.reading(address, dialect_.description->function));
    }
    requests.push_back(dialect_.reading(address, dialect_.live.function));
    return requests;
}

std::optional<Frame> SimulatedUnit::registering(const Frame& request) {
    const auto what = static_cast<Registering>(request.function - dialect_.query_function);
    const bool unregistered = address_ == 0 && !removed_;
    if (what == Registering::query && unregistered) {
        if (queries_to_skip_ > 0) {
            --queries_to_skip_;
            return std::nullopt;
        }
        back_off_ = back_off_ == 0 ? habits_.back_off_seed : back_off_;
        queries_to_skip_ = back_off_ % 15;
        back_off_ /= 15;
        Frame offer = reply_to(request, habits_.offer);
        offer.source = habits_.offer_source;
        offer.destination = habits_.offer_destination;
        return offer;
    }
    std::optional<Frame> reply;
    // Some masters repeat the whole offer, and some only its serial number.
    const ByteView named = ByteView{request.data}.first(request.data.empty() ? 0 : request.data.size() - 1);
    if (what == Registering::assign && unregistered &&
        std::ranges::equal(dialect_.serial_in(named), dialect_.serial_in(habits_.offer))) {
        address_ = request.data.back();
        reply = reply_to(request, {ack});
    } else if (what == Registering::remove && address_ != 0 && request.destination == address_) {
        reply = reply_to(request, {ack});
        removed_ = true;
        address_ = 0;
    } else if (what == Registering::reregister || (what == Registering::reconnect && removed_)) {
        removed_ = false;
        address_ = 0;
    } else {
        return std::nullopt;
    }
    queries_to_skip_ = 0;
    back_off_ = habits_.back_off_seed;
    return reply;
}

} // namespace protocols::registering
