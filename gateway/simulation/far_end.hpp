// Simulated inverters behind a pty or a TCP port, answering in real time.
#pragma once

#include "gateway/simulation/pty.hpp"
#include "gateway/system/address.hpp"
#include "gateway/system/loop.hpp"
#include "protocols/simulation/simulated_site.hpp"

namespace gateway {

class FarEnd {
public:
    /// On a pty, or like a serial server on `listen`: there a new client takes the place of the last.
    FarEnd(Loop& loop, protocols::SimulatedBus bus, const std::optional<Endpoint>& listen = {},
           const protocols::SiteFaults& faults = {});

    /// What to give a gateway as its port.
    [[nodiscard]] const std::string& port() const { return port_; }
    [[nodiscard]] const protocols::SimulatedBus& bus() const { return site_.bus(); }

private:
    void attach(Fd wire);
    void send_due();

    Loop& loop_;
    protocols::SimulatedSite site_;
    std::optional<Pty> pty_;
    std::string port_;
    std::optional<Acceptor> acceptor_;
    std::optional<Stream> stream_;
    Timer timer_;
};

} // namespace gateway
