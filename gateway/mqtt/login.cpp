#include "gateway/mqtt/login.hpp"

namespace gateway {

std::optional<BrokerConnection::Ending> try_login(const MqttConfig& config) {
    Loop loop;
    std::optional<BrokerConnection::Ending> failure;
    BrokerConnection connection{loop,
                                config,
                                {[&](const Terms&) { loop.stop(); },
                                 [&](const BrokerConnection::Ending& ending) {
                                     failure = ending;
                                     loop.stop();
                                 },
                                 [](const Message&) {}}};
    // With a running gateway's own client id, the broker would throw that one out.
    connection.open(config.client_id + "-setup", std::nullopt);
    loop.run();
    return failure;
}

} // namespace gateway
