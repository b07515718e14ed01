#include "gateway/modbus/rtu_slave.hpp"

#include "gateway/system/clock.hpp"
#include "gateway/system/log.hpp"

#include <fmt/ranges.h>
#include <utility>

namespace gateway {
namespace {

using namespace std::chrono_literals;

/// So much noise without one frame is not a glitch.
constexpr std::uint64_t gibberish = 64;
/// What a network may put between two parts of a frame.
constexpr auto network_pause = 100ms;

/// The pause between two frames: 3.5 characters, and no less than 1.75 ms.
Duration frame_gap(const protocols::LineFormat& format) { return std::max<Duration>(wire_time(7, format) / 2, 1750us); }

} // namespace

RtuSlave::RtuSlave(protocols::Line& line, std::string subject, protocols::LineFormat format, RtuService& service,
                   SerialSlaveStatus& status)
    : line_(line), subject_(std::move(subject)), format_(format), service_(service), status_(status) {}

protocols::Task<> RtuSlave::run() {
    line_.set_format(format_);
    // A UART hands its bytes over 16 at a time, and an adapter adds its own delay.
    const Duration silence = wire_time(16, format_) + line_.latency() + (line_.remote() ? network_pause : 0ms);
    for (Instant heard = line_.now();;) {
        const Duration patience = request_ ? frame_gap(format_) : silence;
        const Instant deadline = request_ || framer_.waiting() ? heard + patience : line_.now() + 1h;
        const protocols::Bytes bytes = co_await line_.receive(deadline);
        if (!bytes.empty()) {
            heard = line_.now();
            request_.reset();
            take(framer_.hear(bytes));
        } else if (line_.now() < deadline) {
            continue;
        } else if (const auto request = std::exchange(request_, std::nullopt)) {
            answer(*request);
        } else {
            take(framer_.flush());
        }
        advise();
    }
}

/// The reply to a single write is the request over again, so an echo that passed for a request would never end.
bool RtuSlave::is_echo(const RtuFrame& frame) {
    const protocols::Bytes sent = std::exchange(sent_, {});
    if (sent.empty()) {
        return false;
    }
    const bool same = frame.bytes == sent;
    if (!same || frame.kind == RtuFrame::Kind::reply) {
        // One echo is proof for good, since another may be lost to noise.
        echoes_ = same || echoes_.value_or(false);
        return same;
    }
    return echoes_.value_or(line_.now() <= echo_due_);
}

void RtuSlave::take(const std::vector<RtuFrame>& frames) {
    for (const RtuFrame& frame : frames) {
        understood_ = true;
        if (is_echo(frame)) {
            continue;
        }
        if (!service_.serves(frame.unit())) {
            ++status_.other_frames;
            if (frame.kind == RtuFrame::Kind::request) {
                service_.overhear_request(frame.unit());
            }
        } else if (frame.kind == RtuFrame::Kind::reply) {
            contested_.insert(frame.unit());
        } else if (&frame == &frames.back() && !framer_.trailing()) {
            // Anything behind a request means that the master has moved on, or that it was no request.
            request_ = frame;
        }
    }
    if (!frames.empty() && service_.serves(frames.back().unit()) && !(request_ && echoes_ == true)) {
        framer_.expect_request();
    }
}

void RtuSlave::answer(const RtuFrame& request) {
    const auto pdu = service_.serves(request.unit()) ? service_.reply_to(request.unit(), request.pdu()) : std::nullopt;
    if (!pdu) {
        return;
    }
    sent_ = rtu_frame(request.unit(), *pdu);
    echo_due_ = line_.now() + wire_time(sent_.size(), format_) + line_.latency();
    line_.send(sent_);
    ++status_.requests;
}

void RtuSlave::advise() {
    status_.noise = framer_.noise();
    std::string advice;
    if (!contested_.empty()) {
        advice = fmt::format("another slave also answers for unit {}; {}", fmt::join(contested_, ", "),
                             service_.contest_advice());
    } else if (!understood_ && status_.noise >= gibberish) {
        advice =
            fmt::format("bytes arrive, but no Modbus frame at {} {}; check baud, parity and stop_bits, then A and B",
                        format_.baud, format_.bits());
    }
    if (std::exchange(status_.advice, advice) != advice && !advice.empty()) {
        log::warning("{}: {}", subject_, advice);
    }
}

} // namespace gateway
