#include "gateway/mqtt/connection.hpp"

#include "gateway/mqtt/paho_route.hpp"
#include "gateway/system/socket.hpp"

namespace gateway {
namespace {

using namespace std::chrono_literals;
using Kind = BrokerConnection::Ending::Kind;
using Addresses = std::expected<std::vector<std::string>, std::string>;

constexpr Duration connect_patience = 6s;
constexpr Duration quick_refusal = 3s;
constexpr Duration answer_patience = 10s;

std::string handshake_failure(const MqttConfig& config) {
    return config.tls ? "the TLS or MQTT handshake failed; check that the broker's certificate is valid for this host "
                        "name and signed by mqtt.ca_file, and whether it wants a client certificate"
                      : "the port is open, but no broker answers there; if it uses TLS, the URL needs mqtts://";
}

} // namespace

BrokerConnection::BrokerConnection(Loop& loop, MqttConfig config, Events events)
    : config_(std::move(config)), events_(std::move(events)), timer_(loop), mailbox_(loop) {
    ignore_proxy_variables();
}

template <class... Args, class Handler> std::function<void(Args...)> BrokerConnection::relay(Handler handler) {
    return [this, handler, generation = generation_, post = mailbox_.address()](Args... args) {
        post([this, handler, generation, ... values = std::move(args)] {
            if (generation == generation_) {
                handler(values...);
            }
        });
    };
}

void BrokerConnection::open(const std::string& client_id, const std::optional<Message>& will) {
    wish_ = {.client_id = client_id, .will = will};
    failure_.reset();
    const auto report = relay<Addresses>([this](const Addresses& addresses) {
        if (addresses) {
            addresses_.assign(addresses->begin(), addresses->end());
            next_address();
        } else {
            events_.down({Kind::unreachable, addresses.error()});
        }
    });
    worker_.run([host = config_.broker.host, report] { report(addresses_of(host)); });
}

void BrokerConnection::next_address() {
    if (addresses_.empty()) {
        events_.down(*failure_);
        return;
    }
    offer_ = wish_;
    offer_.address = addresses_.front();
    addresses_.pop_front();
    // Paho would only say that it failed, and not why.
    const auto report = relay<std::string>([this](const std::string& cause) {
        if (cause.empty()) {
            connect();
            return;
        }
        failure_ = failure_.value_or(Ending{Kind::unreachable, cause});
        next_address();
    });
    worker_.run([broker = Endpoint{offer_.address, config_.broker.port}, report] {
        const Opened socket = connect_to(broker, 3s);
        report(socket ? "" : socket.error());
    });
}

void BrokerConnection::connect() {
    // A new client each time: nothing that Paho has queued can outlive its connection.
    session_ = std::make_shared<Session>(
        config_, offer_,
        Session::Events{relay<Terms>([this](const Terms& terms) { accepted(terms); }),
                        relay<Reason>([this](Reason reason) { ended(reason); }),
                        relay<std::uintptr_t, bool, Reason>([this](auto... answer) { answered(answer...); }),
                        relay<Message>([this](const Message& message) { events_.received(message); })});
    began_ = steady_now();
    worker_.run([session = session_] { session->connect(); });
    timer_.after(connect_patience, [this] { ended(reason::none); });
}

void BrokerConnection::accepted(Terms terms) {
    up_ = true;
    if (terms.keep_alive > 0s && terms.keep_alive < offer_.keep_alive) {
        // Paho cannot be told the broker's interval once it is connected.
        offer_.keep_alive = terms.keep_alive;
        close();
        connect();
        return;
    }
    // A broker that has refused the will for these may not go on to announce them.
    if (offer_.will && wish_.will) {
        terms.retain = terms.retain && offer_.will->retained == wish_.will->retained;
        terms.max_qos = offer_.will->qos < wish_.will->qos ? 0 : terms.max_qos;
    }
    watch();
    events_.up(terms);
}

void BrokerConnection::ended(Reason reason) {
    const bool was_up = up_;
    drop();
    if (was_up) {
        events_.down({Kind::lost,
                      reason == reason::none ? "the connection was lost"
                                             : "the broker has ended the connection: " + reason::text_of(reason),
                      reason});
        return;
    }
    if (reason != reason::none) {
        failure_ = {Kind::refused, reason::refusal_for(reason), reason};
    } else if (!failure_ || failure_->reason == reason::none) {
        failure_ = {Kind::refused, handshake_failure(config_)};
    }
    if (concede(reason)) {
        connect();
    } else {
        next_address();
    }
}

bool BrokerConnection::concede(Reason reason) {
    // The will goes out before the broker can announce what it takes.
    if (reason == reason::retain_not_supported) {
        return offer_.will && std::exchange(offer_.will->retained, false);
    }
    if (reason == reason::qos_not_supported) {
        return offer_.will && std::exchange(offer_.will->qos, 0) > 0;
    }
    // A broker that knows only 3.1.1 hangs up, answers with one of that version's codes, or finds the packet wrong.
    const bool may_be_old =
        reason == reason::none ? steady_now() - began_ < quick_refusal : reason <= reason::unsupported_version;
    return may_be_old && std::exchange(offer_.version5, false);
}

void BrokerConnection::subscribe(const std::string& filter, bool as_published, OnAnswer on_answer) {
    unanswered_[++last_id_] = std::move(on_answer);
    worker_.run(
        [session = session_, filter, as_published, id = last_id_] { session->subscribe(filter, as_published, id); });
}

void BrokerConnection::publish(Message message, OnAnswer on_answer) {
    unanswered_[++last_id_] = std::move(on_answer);
    worker_.run([session = session_, message = std::move(message), id = last_id_] { session->publish(message, id); });
}

void BrokerConnection::answered(std::uintptr_t id, bool taken, Reason reason) {
    ++answers_;
    if (const auto entry = unanswered_.extract(id)) {
        entry.mapped()(taken, reason);
    }
}

void BrokerConnection::watch() {
    timer_.after(answer_patience, [this, waiting = !unanswered_.empty(), answers = answers_] {
        if (waiting && answers == answers_) {
            drop();
            events_.down({Kind::stalled, "the broker has stopped answering"});
        } else {
            watch();
        }
    });
}

void BrokerConnection::close(std::vector<Message> last_words) {
    if (up_) {
        worker_.run([session = session_, last_words = std::move(last_words)] { session->leave(last_words); });
    }
    drop();
}

void BrokerConnection::drop() {
    ++generation_;
    up_ = false;
    unanswered_.clear();
    timer_.cancel();
    worker_.run([session = std::move(session_)] {});
}

} // namespace gateway
