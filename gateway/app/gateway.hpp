// The gateway: its buses, image, store and outputs, joined up.
#pragma once

#include "gateway/app/buses.hpp"
#include "gateway/app/stray_serials.hpp"
#include "gateway/config/sources.hpp"
#include "gateway/control/control.hpp"
#include "gateway/http/server.hpp"
#include "gateway/local/socket.hpp"
#include "gateway/mqtt/mirror.hpp"
#include "gateway/store/keeper.hpp"

namespace gateway {

class Gateway {
public:
    /// Throws if it cannot listen, or if its state is not its to use. A port or a broker that is down is no error.
    /// A reload reads the `sources` again.
    Gateway(Loop& loop, Config config, Sources sources = {});
    Gateway(const Gateway&) = delete;
    ~Gateway();

    [[nodiscard]] const mapping::Image& image() const { return image_; }
    [[nodiscard]] std::vector<Endpoint> modbus_endpoints() const { return modbus_.endpoints(); }
    [[nodiscard]] std::optional<Endpoint> http_endpoint() const;

private:
    ControlOutlets control_outlets();
    [[nodiscard]] mapping::GatewayFacts facts(const Config& config) const;
    void serve_http(const std::optional<HttpConfig>& http);
    void start_mirror(const Stored& stored);
    void restore();
    /// Throws, with nothing changed, if it cannot. Says what it has had to start afresh.
    std::string reconfigure(Config config);
    void changed(const mapping::Device& device, mapping::Changes changes);
    void reported(const std::string& serial, const mapping::Report& report);
    void happened(const mapping::Event& event);
    void save_watch(bool all);
    void tick();
    void forget(const std::string& serial);
    [[nodiscard]] Status status() const;

    // In requests.cpp.
    void answer(const LocalRequest& request, const LocalSocket::Reply& reply);
    LocalReply answer_reload(const std::string& file);
    void answer_forget(const std::string& serial, const LocalSocket::Reply& reply);
    void answer_rebase(const LocalSocket::Reply& reply);
    void answer_command(const LocalRequest& request, const Bus& bus, const LocalSocket::Reply& reply);
    void when_saved(const std::string& text, const LocalSocket::Reply& reply);

    Loop& loop_;
    Sources sources_;
    Config config_;
    Instant started_ = steady_now();
    Archive archive_;
    mapping::Image image_;
    Keeper keeper_;
    mapping::Watch watch_;
    Control control_;
    ModbusServer modbus_;
    std::optional<HttpServer> http_;
    std::optional<mapping::Topics> topics_; ///< those in use, or else those last used
    std::optional<Mirror> mirror_;
    std::optional<Steering> steering_;
    std::optional<LocalSocket> local_;
    Buses buses_;
    StraySerials strays_;
    Timer ticker_;
};

} // namespace gateway
