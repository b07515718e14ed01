#include "gateway/mqtt/session.hpp"

#include <mqtt/async_client.h>

namespace gateway {
namespace {

using namespace std::chrono_literals;

constexpr int queue_limit = 1000;

/// From a CONNACK's code, in either version of the protocol.
std::string refusal_for(int code) {
    switch (code) {
    case 4:
    case 5:
    case MQTTREASONCODE_BAD_USER_NAME_OR_PASSWORD:
    case MQTTREASONCODE_NOT_AUTHORIZED:
        return "the broker refuses the login; check mqtt.username and mqtt.password";
    case 2:
    case MQTTREASONCODE_CLIENT_IDENTIFIER_NOT_VALID:
        return "the broker refuses the client id; set mqtt.client_id";
    default:
        return "";
    }
}

class Listener : public mqtt::iaction_listener {
public:
    explicit Listener(std::function<void(const mqtt::token&, bool)> report) : report_(std::move(report)) {}

private:
    void on_success(const mqtt::token& token) override { report_(token, true); }
    void on_failure(const mqtt::token& token) override { report_(token, false); }

    std::function<void(const mqtt::token&, bool)> report_;
};

mqtt::connect_options options_for(const MqttConfig& config, bool version5) {
    mqtt::connect_options options;
    options.set_mqtt_version(version5 ? MQTTVERSION_5 : MQTTVERSION_3_1_1);
    options.set_clean_session(!version5);
    if (version5) {
        options.set_clean_start(true);
    }
    options.set_keep_alive_interval(10s);
    options.set_connect_timeout(4s);
    options.set_will(mqtt::will_options{config.topics.status(), std::string{"offline"}, 1, true});
    if (!config.username.empty()) {
        options.set_user_name(config.username);
    }
    if (!config.password.empty()) {
        options.set_password(config.password);
    }
    if (config.tls) {
        mqtt::ssl_options tls;
        tls.set_enable_server_cert_auth(true);
        tls.set_verify(true);
        tls.set_trust_store(config.tls->ca_file.string());
        tls.set_key_store(config.tls->cert_file.string());
        tls.set_private_key(config.tls->key_file.string());
        options.set_ssl(std::move(tls));
    }
    return options;
}

} // namespace

/// The client comes last, so that all that it calls or points to outlives it.
class Session::Paho {
public:
    Paho(MqttConfig settings, bool is_version5, Events handlers)
        : config(std::move(settings)), version5(is_version5), events(std::move(handlers)) {}

    MqttConfig config;
    bool version5;
    Events events;
    mqtt::connect_options options = options_for(config, version5);
    Listener on_connect{[this](const mqtt::token& token, bool success) {
        if (success) {
            events.connected();
        } else {
            events.ended(refusal_for(std::max<int>(token.get_return_code(), token.get_reason_code())));
        }
    }};
    Listener on_delivery{[this](const mqtt::token& token, bool success) {
        events.delivered(reinterpret_cast<std::uintptr_t>(token.get_user_context()), success);
    }};
    std::unique_ptr<mqtt::async_client> client;

    /// Whatever Paho throws ends the session.
    template <class Call> void attempt(const Call& call) {
        try {
            call();
        } catch (const mqtt::exception&) {
            events.ended("");
        }
    }
};

Session::Session(MqttConfig config, bool version5, Events events)
    : paho_(std::make_unique<Paho>(std::move(config), version5, std::move(events))) {}

Session::~Session() = default;

void Session::connect() {
    Paho& paho = *paho_;
    paho.attempt([&] {
        // Paho otherwise formats a trace of every packet, which nobody reads.
        MQTTAsync_setTraceLevel(MQTTASYNC_TRACE_ERROR);
        paho.client = std::make_unique<mqtt::async_client>(
            (paho.config.tls ? "ssl://" : "tcp://") + paho.config.broker.str(), paho.config.client_id,
            mqtt::create_options{paho.version5 ? MQTTVERSION_5 : MQTTVERSION_3_1_1, queue_limit}, nullptr);
        paho.client->set_connection_lost_handler([&paho](const std::string&) { paho.events.ended(""); });
        paho.client->set_message_callback([&paho](const mqtt::const_message_ptr& message) {
            // Nothing that we understand is longer, and the queue to the loop must stay small.
            constexpr std::size_t longest = 256;
            paho.events.received(
                {message->get_topic(), message->get_payload().substr(0, longest), message->is_retained()});
        });
        paho.client->connect(paho.options, nullptr, paho.on_connect);
    });
}

void Session::subscribe(const std::string& filter) {
    paho_->attempt([&] { paho_->client->subscribe(filter, 1, mqtt::subscribe_options{false, 1}); });
}

void Session::publish(const Message& message, int qos, std::uintptr_t id) {
    paho_->attempt([&] {
        paho_->client->publish(mqtt::make_message(message.topic, message.payload, qos, message.retained),
                               reinterpret_cast<void*>(id), paho_->on_delivery); // NOLINT(performance-no-int-to-ptr)
    });
}

void Session::leave() {
    paho_->attempt([&] {
        if (paho_->client->publish(mqtt::make_message(paho_->config.topics.status(), "offline", 1, true))
                ->wait_for(1500ms)) {
            paho_->client->disconnect(0)->wait_for(500ms);
        }
    });
}

} // namespace gateway
