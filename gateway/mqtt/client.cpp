#include "gateway/mqtt/client.hpp"

#include "gateway/system/socket.hpp"

namespace gateway {
namespace {

using namespace std::chrono_literals;

/// Below the 20 unanswered messages that Mosquitto allows by default.
constexpr std::size_t window = 16;
constexpr Duration retry_delay = 1s;
constexpr Duration connect_patience = 6s;
constexpr Duration quick_refusal = 3s;
constexpr Duration answer_patience = 10s;

std::string handshake_failure(const MqttConfig& config) {
    return config.tls ? "the TLS or MQTT handshake failed; check that the broker's certificate is valid for this host "
                        "name and signed by mqtt.ca_file, and whether it wants a client certificate"
                      : "the port is open, but no broker answers there; if it uses TLS, the URL needs mqtts://";
}

} // namespace

MqttClient::MqttClient(Loop& loop, MqttConfig config, std::vector<std::string> filters, Events events)
    : config_(std::move(config)), filters_(std::move(filters)), events_(std::move(events)), trouble_(config_.url()),
      timer_(loop), mailbox_(loop) {
    probe();
}

MqttClient::~MqttClient() {
    worker_.run([session = std::move(session_), connected = connected_] {
        if (connected) {
            session->leave();
        }
    });
}

template <class... Args, class Handler> std::function<void(Args...)> MqttClient::relay(Handler handler) {
    return [this, handler, generation = generation_, post = mailbox_.address()](Args... args) {
        post([this, handler, generation, ... values = std::move(args)] {
            if (generation == generation_) {
                handler(values...);
            }
        });
    };
}

void MqttClient::probe() {
    // Paho would only say that it failed, and would hold its lock through a slow name lookup.
    const auto report = relay<std::string>([this](const std::string& failure) {
        if (failure.empty()) {
            version5_ = true;
            connect();
        } else {
            retry(failure);
        }
    });
    worker_.run([broker = config_.broker, report] {
        const Opened socket = connect_to(broker, 3s);
        report(socket ? "" : socket.error());
    });
}

void MqttClient::connect() {
    // A new client each time: nothing that Paho has queued can outlive its connection.
    session_ = std::make_shared<Session>(
        config_, version5_,
        Session::Events{relay<>([this] { come_up(); }),
                        relay<std::string>([this](const std::string& refusal) { end(refusal); }),
                        relay<std::uintptr_t, bool>([this](std::uintptr_t id, bool taken) { delivered(id, taken); }),
                        relay<Message>([this](const Message& message) { events_.received(message); })});
    began_ = steady_now();
    worker_.run([session = session_] { session->connect(); });
    timer_.after(connect_patience, [this] { end(""); });
}

void MqttClient::come_up() {
    connected_ = true;
    rejected_ = false;
    if (trouble_.cause().empty()) {
        log::info("{}: connected", config_.url());
    }
    trouble_.clear("connected");
    worker_.run([session = session_, filters = filters_] {
        for (const auto& filter : filters) {
            session->subscribe(filter);
        }
    });
    watch();
    events_.connected();
    pump();
}

void MqttClient::watch() {
    timer_.after(answer_patience, [this, waiting = !in_flight_.empty(), answered = answered_] {
        if (waiting && answered == answered_) {
            end("the broker has stopped answering");
            return;
        }
        // Not at once: the end of a connection fails its messages too, and has its own line in the log.
        if (rejected_ && !std::exchange(told_of_rejection_, true)) {
            log::warning("{}: the broker turns messages down; check its access list", config_.url());
        }
        watch();
    });
}

void MqttClient::pump() {
    if (std::exchange(pumping_, true)) {
        return;
    }
    while (connected_ && in_flight_.size() < window) {
        auto message = events_.next();
        if (!message) {
            break;
        }
        in_flight_[++last_id_] = std::exchange(message->done, {});
        worker_.run([session = session_, message = std::move(*message), qos = config_.qos, id = last_id_] {
            session->publish(message, std::max(qos, message.least_qos), id);
        });
    }
    pumping_ = false;
}

void MqttClient::delivered(std::uintptr_t id, bool taken) {
    const auto entry = in_flight_.extract(id);
    ++answered_;
    published_ += taken ? 1 : 0;
    rejected_ = rejected_ || !taken;
    if (entry && entry.mapped()) {
        entry.mapped()(taken);
    }
    pump();
}

void MqttClient::end(const std::string& refusal) {
    const bool hung_up = steady_now() - began_ < quick_refusal;
    ++generation_;
    in_flight_.clear();
    timer_.cancel();
    worker_.run([session = std::move(session_)] {});
    if (std::exchange(connected_, false) || !refusal.empty()) {
        retry(refusal.empty() ? "the connection was lost" : refusal);
    } else if (hung_up && std::exchange(version5_, false)) {
        // That is what a broker that knows only 3.1.1 does.
        connect();
    } else {
        retry(handshake_failure(config_));
    }
}

void MqttClient::retry(const std::string& cause) {
    trouble_.raise(cause + "; trying again every second");
    timer_.after(retry_delay, [this] { probe(); });
}

} // namespace gateway
