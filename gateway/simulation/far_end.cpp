#include "gateway/simulation/far_end.hpp"

#include "gateway/system/socket.hpp"

namespace gateway {

FarEnd::FarEnd(Loop& loop, protocols::SimulatedBus bus, const std::optional<Endpoint>& listen)
    : loop_(loop), bus_(std::move(bus)), timer_(loop) {
    if (!listen) {
        Pty& pty = pty_.emplace();
        port_ = pty.path;
        attach(std::move(pty.master));
        return;
    }
    Fd socket = must_listen(*listen, "--listen");
    port_ = "tcp://" + local_end(socket).from_here().str();
    acceptor_.emplace(loop, std::move(socket), [this](Fd client) {
        tune(client, std::chrono::seconds{60});
        attach(std::move(client));
    });
}

void FarEnd::attach(Fd wire) {
    const auto hear = [this](protocols::ByteView bytes) {
        for (auto& [time, burst] : bus_.hear(bytes, steady_now())) {
            coming_.emplace(time, std::move(burst));
        }
        send_due();
    };
    stream_.emplace(loop_, std::move(wire), hear, [this](const std::string&) { stream_.reset(); });
}

void FarEnd::send_due() {
    while (!coming_.empty() && coming_.begin()->first <= steady_now()) {
        const auto burst = coming_.extract(coming_.begin());
        if (stream_) {
            stream_->write(burst.mapped());
        }
    }
    if (!coming_.empty()) {
        timer_.at(coming_.begin()->first, [this] { send_due(); });
    }
}

} // namespace gateway
