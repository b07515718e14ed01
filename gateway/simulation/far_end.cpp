#include "gateway/simulation/far_end.hpp"

#include "gateway/system/socket.hpp"

namespace gateway {

FarEnd::FarEnd(Loop& loop, protocols::SimulatedBus bus, const std::optional<Endpoint>& listen,
               const protocols::SiteFaults& faults)
    : loop_(loop), site_(std::move(bus), faults, steady_now()), timer_(loop) {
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
    send_due();
}

void FarEnd::attach(Fd wire) {
    const auto hear = [this](protocols::ByteView bytes) {
        site_.hear(bytes, steady_now());
        send_due();
    };
    stream_.emplace(loop_, std::move(wire), hear, [this](const std::string&) { stream_.reset(); });
    site_.connect(steady_now());
    send_due();
}

void FarEnd::send_due() {
    if (const protocols::Bytes bytes = site_.take(steady_now()); stream_ && !bytes.empty()) {
        stream_->write(bytes);
    }
    if (site_.due() != mapping::never) {
        timer_.at(site_.due(), [this] { send_due(); });
    }
}

} // namespace gateway
