// Fuzzes the Modbus request path with what a client may send, and checks each reply against the specification.
#include "gateway/modbus/responder.hpp"
#include "gateway/system/fd.hpp"
#include "tests/fuzz/fuzz.hpp"

#include <algorithm>
#include <sys/socket.h>

namespace fuzz {
namespace {

using namespace std::chrono_literals;
using mapping::Decimal;

constexpr std::size_t header_size = 7;

std::size_t word_at(ByteView bytes, std::size_t offset) { return protocols::big_endian(bytes.subspan(offset, 2)); }

/// Unit 1 is online and may be limited, unit 2 is online and may not, and unit 3 is lost.
struct Plant {
    mapping::Now now{};
    mapping::Image image{{.buses = {{"up"}, {"down"}}}, {[](auto&&...) {}, [](auto&&...) {}}, now};

    Plant() {
        for (const auto& [bus, serial] : {std::pair{"up", "A"}, {"up", "B"}, {"down", "C"}}) {
            image.set_port(bus, true, now);
            image.introduce(bus, {.serial = serial, .points = mapping::Point::all(), .can_limit = true}, now);
            const mapping::Readings readings{
                {"ac_power", Decimal{1500}}, {"energy_total", Decimal{4200}}, {"model", std::string(200, 'M')}};
            for (int i = 0; i < 5; ++i) {
                now = {now.steady + 1s, now.wall + 1s};
                image.update(bus, serial, readings, now);
            }
        }
        image.confirm(image.take_checkpoint(now), now);
        image.set_limit("A", mapping::LimitRequest{});
        image.set_port("down", false, now);
    }
};

class Exchange {
public:
    Exchange() {
        std::array<int, 2> ends{};
        require(::socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends.data()) == 0, "there is a socket pair");
        server_ = gateway::Fd{ends[0]};
        client_ = gateway::Fd{ends[1]};
    }

    void check(ByteView request, bool may_write) {
        limits_ = 0;
        const Bytes reply = ask(request, may_write);
        if (word_at(request, 2) != 0) {
            require(reply.empty() && limits_ == 0, "a request of another protocol is dropped");
            return;
        }
        const std::string hex = protocols::to_hex(reply);
        require(reply.size() >= header_size + 2 && reply.size() <= 260 && word_at(reply, 4) == reply.size() - 6,
                "a request gets one whole reply", hex);
        require(std::ranges::equal(request.first(4), ByteView{reply}.first(4)) && reply[6] == request[6],
                "a reply repeats the transaction and the unit", hex);
        const ByteView asked = request.subspan(header_size);
        const ByteView told = ByteView{reply}.subspan(header_size);
        const bool write = asked[0] == 6 || asked[0] == 16;
        if (told[0] >= 0x80) {
            const bool known = asked[0] == 3 || asked[0] == 4 || asked[0] == 43 || (write && may_write);
            require(told.size() == 2 && told[0] == (asked[0] | 0x80) && (known || told[1] == 1) &&
                        std::ranges::count(Bytes{1, 2, 3, 4, 10, 11}, told[1]) == 1,
                    "an exception names the function and a cause", hex);
        } else if (write) {
            require(may_write && asked.size() >= 5 && std::ranges::equal(told, asked.first(5)), "a write is echoed");
        } else if (asked[0] == 43) {
            check_identity(told);
        } else {
            check_read(request, told);
        }
        require(limits_ == (write && told[0] < 0x80 ? 1 : 0), "only an accepted write reaches an inverter", hex);
    }

private:
    Bytes ask(ByteView request, bool may_write) {
        require(responder_.answer(request, {server_.get(), "127.0.0.1", may_write}), "a reply is sent");
        Bytes reply(1024);
        reply.resize(static_cast<std::size_t>(std::max(::read(client_.get(), reply.data(), reply.size()), ssize_t{0})));
        return reply;
    }

    void check_read(ByteView request, ByteView told) {
        const ByteView asked = request.subspan(header_size);
        require((asked[0] == 3 || asked[0] == 4) && asked.size() == 5 && told[0] == asked[0], "only a read gets data");
        const std::size_t count = word_at(asked, 3);
        require(count > 0 && told[1] == 2 * count && told.size() == 2 + 2 * count, "a read gets what it asks for");
        Bytes last{request.begin(), request.begin() + header_size};
        last.push_back(asked[0] == 3 ? 4 : 3);
        protocols::append_big_endian(last, static_cast<std::int64_t>(word_at(asked, 1) + count - 1), 2);
        protocols::append_big_endian(last, 1, 2);
        const Bytes alone = ask(last, false);
        require(alone.size() == header_size + 4 && std::ranges::equal(ByteView{alone}.last(2), told.last(2)),
                "a register is the same alone as in a range, by either function");
    }

    static void check_identity(ByteView told) {
        require(told.size() > 7 && told[0] == 43 && told[1] == 14, "an identity has its header");
        std::size_t end = 7;
        int objects = 0;
        for (; end + 1 < told.size(); ++objects) {
            end += 2U + told[end + 1];
        }
        require(end == told.size() && objects == told[6], "an identity's objects fill the reply");
    }

    bool limit(const std::string& serial, const mapping::LimitRequest& request) {
        require(serial == "A", "only an inverter under control is limited", serial);
        require(request.percent >= Decimal{} && request.percent <= Decimal{100}, "a limit is a percentage");
        ++limits_;
        return true;
    }

    Plant plant_;
    gateway::Responder responder_{
        plant_.image,
        {.gateway = {"fuzz", "1", [] { return 0; }}},
        [this](const auto& serial, const auto& request, const auto&) { return limit(serial, request); }};
    gateway::Fd server_;
    gateway::Fd client_;
    int limits_ = 0;
};

} // namespace
} // namespace fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    // No request changes the image, so one plant serves every input.
    static fuzz::Exchange exchange;
    for (fuzz::ByteView stream{data, size};;) {
        const std::size_t length = gateway::request_size(stream).value_or(0);
        if (length == 0) {
            return 0;
        }
        // A copy of its own, so that AddressSanitizer sees a read past its end.
        const fuzz::Bytes request = fuzz::Input{stream}.take(length);
        fuzz::require(request.size() == length, "a request lies within the stream");
        exchange.check(request, false);
        exchange.check(request, true);
        stream = stream.subspan(length);
    }
}
