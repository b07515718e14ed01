#include "protocols/replay/replay.hpp"

#include "protocols/registry.hpp"
#include "protocols/wire/capture.hpp"

#include <algorithm>

namespace protocols {
namespace {

using namespace std::chrono_literals;

class Replay : public SimulatedInverter {
public:
    Replay(const Codec& codec, const std::vector<Stretch>& stretches) : codec_(codec) {
        for (const Stretch& stretch : stretches) {
            if (stretch.sent) {
                close_exchange();
                request_ = stretch.bytes;
            } else {
                record_heard(stretch.bytes);
            }
        }
        close_exchange();
    }

    [[nodiscard]] bool empty() const {
        return std::ranges::all_of(scripts_, [](const auto& script) { return script.second.replies.empty(); });
    }

    std::optional<Reply> hear(const Frame& request, Instant now) override {
        const auto found = scripts_.find(codec_.encode(request));
        if (found == scripts_.end() || found->second.replies.empty()) {
            return std::nullopt;
        }
        Script& script = found->second;
        // An inverter that has registered stops answering the query. It starts over once nobody has asked for a while.
        const bool still_asking = now - std::exchange(script.asked, now) < 30s;
        if (script.next == script.replies.size()) {
            if (script.silences_at_end >= std::max<std::size_t>(2, script.replies.size()) && still_asking) {
                return std::nullopt;
            }
            script.next = 0;
        }
        return Reply{15ms, script.replies[script.next++]};
    }

private:
    struct Script {
        std::vector<Bytes> replies;
        std::size_t silences_at_end = 0;
        std::size_t next = 0;
        Instant asked = mapping::long_ago;
    };

    /// Requests can be among what was heard: our own echo, or all of them where we only listened.
    void record_heard(ByteView bytes) {
        for (const Frame& frame : frames_in(codec_, bytes)) {
            const Bytes wire = codec_.encode(frame);
            const auto found = std::ranges::search(bytes, wire);
            if (!codec_.is_request(frame) || found.empty()) {
                continue;
            }
            append(reply_, ByteView{bytes.begin(), found.begin()});
            if (wire != request_ || !reply_.empty()) {
                close_exchange();
            }
            request_ = wire;
            bytes = ByteView{found.end(), bytes.end()};
        }
        append(reply_, bytes);
    }

    void close_exchange() {
        if (!request_.empty()) {
            Script& script = scripts_[std::exchange(request_, {})];
            script.silences_at_end = reply_.empty() ? script.silences_at_end + 1 : 0;
            if (!reply_.empty()) {
                script.replies.push_back(reply_);
            }
        }
        reply_.clear();
    }

    const Codec& codec_;
    std::map<Bytes, Script> scripts_;
    Bytes request_;
    Bytes reply_;
};

} // namespace

std::expected<SimulatedBus, std::string> replay_of(std::string_view capture) {
    const auto stretches = stretches_in(capture);
    Bytes heard;
    for (const Stretch& stretch : stretches) {
        if (!stretch.sent) {
            append(heard, stretch.bytes);
        }
    }
    const Protocol* protocol = protocol_of(heard);
    if (protocol == nullptr) {
        return std::unexpected("no valid frame from an inverter in it");
    }
    auto replay = std::make_unique<Replay>(*protocol->codec, stretches);
    if (replay->empty()) {
        return std::unexpected("no request with a reply in it; lines with requests are marked \">\"");
    }
    SimulatedBus bus{*protocol};
    bus.add(std::move(replay));
    return bus;
}

} // namespace protocols
