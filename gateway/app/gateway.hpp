// The gateway: its buses, image, store and outputs, joined up.
#pragma once

#include "gateway/app/stray_serials.hpp"
#include "gateway/bus/bus.hpp"
#include "gateway/bus/feed.hpp"
#include "gateway/control/control.hpp"
#include "gateway/http/server.hpp"
#include "gateway/http/status.hpp"
#include "gateway/local/socket.hpp"
#include "gateway/mqtt/mirror.hpp"
#include "gateway/store/keeper.hpp"

namespace gateway {

class Gateway {
public:
    /// Throws if it cannot listen, or if its state is not its to use. A port or a broker that is down is no error.
    Gateway(Loop& loop, Config config);
    Gateway(const Gateway&) = delete;
    ~Gateway();

    [[nodiscard]] const mapping::Image& image() const { return image_; }
    [[nodiscard]] const std::vector<Endpoint>& modbus_endpoints() const { return modbus_.endpoints(); }
    [[nodiscard]] std::optional<Endpoint> http_endpoint() const;

private:
    struct Source {
        Source(Loop& loop, const BusConfig& config, mapping::Image& image)
            : feed(config, image, clock_now), bus(loop, config, feed) {}
        Feed feed;
        Bus bus;
    };

    ControlOutlets control_outlets();
    void restore(Loop& loop);
    void changed(const mapping::Device& device, mapping::Changes changes);
    void tick();
    void forget(const std::string& serial);
    [[nodiscard]] Status status() const;

    Config config_;
    Instant started_ = steady_now();
    Archive archive_;
    mapping::Image image_;
    Keeper keeper_;
    Control control_;
    ModbusServer modbus_;
    std::optional<HttpServer> http_;
    std::optional<mapping::Topics> topics_; ///< those in use, or else those last used
    std::optional<Mirror> mirror_;
    std::optional<Steering> steering_;
    std::optional<LocalSocket> local_;
    std::list<Source> sources_;
    StraySerials strays_;
    Timer ticker_;
};

} // namespace gateway
