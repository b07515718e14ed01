#include "gateway/mqtt/session.hpp"

#include "gateway/mqtt/paho_route.hpp"

#include <mqtt/async_client.h>
#include <sched.h>

namespace gateway {
namespace {

using namespace std::chrono_literals;

constexpr int queue_limit = 1000;

/// Paho puts the codes of CONNACK and of MQTT 3.1.1 where its own errors, which are negative, go. The others have a
/// place of their own, in which Paho C++ 1.2 marks a failure under 3.1.1 with 0xFF.
Reason reason_in(const mqtt::token& token) {
    if (token.get_return_code() > 0) {
        return token.get_return_code();
    }
    const int code = token.get_reason_code();
    return code >= reason::first_of_version5 && code < 0xFF ? code : reason::none;
}

Terms terms_in(const mqtt::token& token, bool version5) {
    const mqtt::connect_response response = token.get_connect_response();
    // The C structure, since the accessors differ between the releases of Paho C++.
    MQTTProperties properties = response.get_properties().c_struct();
    const auto announced = [&](MQTTPropertyCodes code, std::uint32_t otherwise) {
        return MQTTProperties_hasProperty(&properties, code) != 0
                   ? static_cast<std::uint32_t>(MQTTProperties_getNumericValue(&properties, code))
                   : otherwise;
    };
    return {.version5 = version5,
            .max_qos = static_cast<int>(announced(MQTTPROPERTY_CODE_MAXIMUM_QOS, 2)),
            .retain = announced(MQTTPROPERTY_CODE_RETAIN_AVAILABLE, 1) != 0,
            .wildcards = announced(MQTTPROPERTY_CODE_WILDCARD_SUBSCRIPTION_AVAILABLE, 1) != 0,
            .max_packet = announced(MQTTPROPERTY_CODE_MAXIMUM_PACKET_SIZE, 0xFFFF'FFFF),
            .max_unanswered = std::max(announced(MQTTPROPERTY_CODE_RECEIVE_MAXIMUM, 0xFFFF), 1U),
            .keep_alive = std::chrono::seconds{announced(MQTTPROPERTY_CODE_SERVER_KEEP_ALIVE, 0)}};
}

mqtt::message_ptr for_paho(const Message& message) {
    return mqtt::make_message(message.topic, message.payload, message.qos, message.retained);
}

/// For this thread, and those that Paho starts from it. They work under one lock, so a second core gives them nothing,
/// and waking each other across cores would double their cost.
void keep_to_one_core() {
    cpu_set_t cores{};
    if (const int core = ::sched_getcpu(); core >= 0) {
        CPU_SET(static_cast<std::size_t>(core), &cores);
        ::sched_setaffinity(0, sizeof cores, &cores);
    }
    const sched_param none{};
    ::sched_setscheduler(0, SCHED_BATCH, &none);
}

void* as_context(std::uintptr_t id) { return reinterpret_cast<void*>(id); } // NOLINT(performance-no-int-to-ptr)

class Listener : public mqtt::iaction_listener {
public:
    explicit Listener(std::function<void(const mqtt::token&, bool)> report) : report_(std::move(report)) {}

private:
    void on_success(const mqtt::token& token) override { report_(token, true); }
    void on_failure(const mqtt::token& token) override { report_(token, false); }

    std::function<void(const mqtt::token&, bool)> report_;
};

mqtt::connect_options options_for(const MqttConfig& config, const Offer& offer) {
    mqtt::connect_options options;
    options.set_mqtt_version(offer.version5 ? MQTTVERSION_5 : MQTTVERSION_3_1_1);
    options.set_clean_session(!offer.version5);
    if (offer.version5) {
        options.set_clean_start(true);
    }
    options.set_keep_alive_interval(offer.keep_alive);
    options.set_connect_timeout(4s);
    if (const auto& will = offer.will) {
        options.set_will(mqtt::will_options{will->topic, will->payload, will->qos, will->retained});
    }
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
    Paho(MqttConfig settings, Offer offered, Events handlers)
        : config(std::move(settings)), offer(std::move(offered)), events(std::move(handlers)) {}

    MqttConfig config;
    Offer offer;
    Events events;
    mqtt::connect_options options = options_for(config, offer);
    Listener on_connect{[this](const mqtt::token& token, bool success) {
        if (success) {
            attempt([&] { events.connected(terms_in(token, offer.version5)); });
        } else {
            events.ended(reason_in(token));
        }
    }};
    Listener on_answer{[this](const mqtt::token& token, bool success) {
        events.answered(reinterpret_cast<std::uintptr_t>(token.get_user_context()), success,
                        success ? reason::none : reason_in(token));
    }};
    std::unique_ptr<mqtt::async_client> client;

    /// Whatever Paho throws ends the session.
    template <class Call> void attempt(const Call& call) {
        try {
            call();
        } catch (const mqtt::exception&) {
            events.ended(reason::none);
        }
    }
};

Session::Session(MqttConfig config, Offer offer, Events events)
    : paho_(std::make_unique<Paho>(std::move(config), std::move(offer), std::move(events))) {}

Session::~Session() = default;

void Session::connect() {
    Paho& paho = *paho_;
    keep_to_one_core();
    paho.attempt([&] {
        // Paho otherwise formats a trace of every packet, which nobody reads.
        MQTTAsync_setTraceLevel(MQTTASYNC_TRACE_ERROR);
        paho.client = std::make_unique<mqtt::async_client>(
            paho_uri(paho.config, paho.offer.address), paho.offer.client_id,
            mqtt::create_options{paho.offer.version5 ? MQTTVERSION_5 : MQTTVERSION_3_1_1, queue_limit}, nullptr);
        paho.client->set_connection_lost_handler([&paho](const std::string&) { paho.events.ended(reason::none); });
        // After a DISCONNECT from the broker, Paho does not count the connection as lost.
        paho.client->set_disconnected_handler(
            [&paho](const mqtt::properties&, mqtt::ReasonCode code) { paho.events.ended(code); });
        paho.client->set_message_callback([&paho](const mqtt::const_message_ptr& message) {
            // Nothing that we understand is longer, and the queue to the loop must stay small.
            constexpr std::size_t longest = std::size_t{64} * 1024;
            paho.events.received(
                {message->get_topic(), message->get_payload().substr(0, longest), message->is_retained()});
        });
        paho.client->connect(paho.options, nullptr, paho.on_connect);
    });
}

void Session::subscribe(const std::string& filter, bool as_published, std::uintptr_t id) {
    // One filter at a time: of several in one packet, Paho reports a refusal as a success.
    paho_->attempt([&] {
        paho_->client->subscribe(filter, 1, as_context(id), paho_->on_answer,
                                 mqtt::subscribe_options{false, as_published});
    });
}

void Session::publish(const Message& message, std::uintptr_t id) {
    paho_->attempt([&] { paho_->client->publish(for_paho(message), as_context(id), paho_->on_answer); });
}

void Session::leave(const std::vector<Message>& last_words) {
    paho_->attempt([&] {
        mqtt::token_ptr last;
        for (const Message& message : last_words) {
            last = paho_->client->publish(for_paho(message));
        }
        if (!last || last->wait_for(1500ms)) {
            paho_->client->disconnect(0)->wait_for(500ms);
        }
    });
}

} // namespace gateway
