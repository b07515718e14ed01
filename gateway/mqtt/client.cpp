#include "gateway/mqtt/client.hpp"

#include "mapping/core/text.hpp"

#include <utility>

namespace gateway {
namespace {

using Kind = BrokerConnection::Ending::Kind;

/// Below the 20 unanswered messages that Mosquitto allows by default.
constexpr std::size_t window = 16;
/// This many connections in a row that end early are no accident.
constexpr int suspicious_cuts = 3;

} // namespace

MqttClient::MqttClient(Loop& loop, MqttConfig config, std::vector<std::string> filters, Events events)
    : config_(std::move(config)), filters_(std::move(filters)), events_(std::move(events)), trouble_(config_.url()),
      timer_(loop), claim_(loop, config_.topics,
                           {[this](Message message) { send(std::move(message)); }, [this] { go_live(); },
                            [this] {
                                connection_.close();
                                dial();
                            }}),
      connection_(loop, config_,
                  {[this](const Terms& terms) { come_up(terms); }, [this](const auto& ending) { go_down(ending); },
                   [this](const Message& message) { received(message); }}) {
    dial();
}

MqttClient::~MqttClient() {
    if (connected()) {
        connection_.close({terms_.fit({claim_.topic(), "", true, 1}), terms_.fit(offline())});
    }
}

void MqttClient::dial() {
    timer_.cancel();
    since_ = steady_now();
    live_ = false;
    if (claim_.is_guest()) {
        connection_.open(config_.client_id + "-" + claim_.id(), std::nullopt);
    } else {
        connection_.open(config_.client_id, offline());
    }
}

void MqttClient::come_up(const Terms& terms) {
    terms_ = terms;
    since_ = steady_now();
    complaints_.clear();
    withdrawn_.clear();
    subscribed_.clear();
    subscribing_ = 0;
    // First, so that a stored claim has come when the others have been answered.
    subscribe(claim_.topic());
    for (const auto& filter : filters_) {
        if (!claim_.is_guest() && (terms.wildcards || filter.find_first_of("+#") == std::string::npos)) {
            subscribe(filter);
        }
    }
    claim_.connected(terms.retain);
}

void MqttClient::go_live() {
    if (!std::exchange(live_, true)) {
        const auto settle = [this] { trouble_.clear("connected"); };
        if (trouble_.cause().empty()) {
            log::info("{}: connected", config_.url());
        } else if (cuts_ < suspicious_cuts) {
            settle();
        } else {
            timer_.at(since_ + Backoff::settled, settle);
        }
    }
    if (!terms_.retain) {
        mention("retain", "the broker keeps no retained messages, so all go out without the retain flag, and a new "
                          "subscriber has to wait for the next");
    }
    if (terms_.max_qos < std::max(config_.qos, 1)) {
        mention("qos", fmt::format("the broker takes at most QoS {}, so that is used", terms_.max_qos));
    }
    events_.connected();
    pump();
}

void MqttClient::go_down(const BrokerConnection::Ending& ending) {
    const Duration age = steady_now() - since_;
    claim_.disconnected(ending.reason != reason::none && ending.kind == Kind::refused);
    // Only a broker that turns us away or throws us out needs sparing. A closed port costs it nothing.
    if (ending.kind != Kind::refused && (ending.kind != Kind::lost || age >= Backoff::settled)) {
        backoff_.reset();
        cuts_ = 0;
    }
    std::string cause = ending.cause;
    cuts_ += ending.kind == Kind::lost ? 1 : 0;
    // Not every broker says why it throws out the older of two clients with one id.
    if (ending.reason == reason::session_taken_over ||
        (ending.kind == Kind::lost && ending.reason == reason::none && cuts_ >= suspicious_cuts)) {
        cause +=
            fmt::format("{}; another client may have the client id {}, so give each gateway its own name or "
                        "mqtt.client_id",
                        ending.reason == reason::none ? " again and again" : "", mapping::quote(config_.client_id));
    }
    trouble_.raise(cause + "; trying again");
    // The time spent waiting for an answer counts as part of the pause.
    const Duration pause = backoff_.next() - (ending.kind == Kind::lost ? Duration{} : age);
    timer_.after(std::max(pause, Backoff::shortest), [this] { dial(); });
}

void MqttClient::received(const Message& message) {
    if (message.topic != claim_.topic()) {
        events_.received(message);
        return;
    }
    claim_.heard(message);
    if (const std::string conflict = claim_.conflict(); !conflict.empty() && claim_.is_guest()) {
        trouble_.raise(conflict);
    } else if (!conflict.empty()) {
        mention("name", conflict);
    }
}

void MqttClient::subscribe(const std::string& filter) {
    if (!connection_.is_up() || !subscribed_.insert(filter).second) {
        return;
    }
    ++subscribing_;
    // A source may set the retain flag on every reading. Here it is to mark only the one that the broker had stored.
    const bool as_published = filter != claim_.topic() && filter != config_.grid_topic;
    connection_.subscribe(filter, as_published, [this, filter](bool taken, Reason reason) {
        if (reason != reason::none) {
            const auto loss = filter == claim_.topic()       ? "a second gateway with this name would go unnoticed"
                              : filter == config_.grid_topic ? "the grid's power cannot arrive"
                              : filter.contains("/set/")     ? "no command can arrive"
                                                             : "a restart of Home Assistant goes unnoticed";
            complain(loss,
                     fmt::format("the broker has refused the subscription to {}: {}, so {}; check its access list",
                                 filter, reason::text_of(reason), loss));
        }
        if (--subscribing_ == 0 && (taken || reason != reason::none)) {
            claim_.looked();
        }
        pump();
    });
}

void MqttClient::pump() {
    if (std::exchange(pumping_, true)) {
        return;
    }
    while (connected() && connection_.unanswered() - subscribing_ < std::min(window, terms_.max_unanswered)) {
        auto message = events_.next();
        if (!message) {
            break;
        }
        send(std::move(*message));
    }
    pumping_ = false;
}

void MqttClient::send(Message message) {
    const bool is_value = message.qos == 0 && message.retained;
    message.qos = std::max(message.qos, config_.qos);
    message = terms_.fit(std::move(message));
    if (terms_.size_of(message) <= terms_.max_packet) {
        withdrawn_.erase(message.topic);
    } else {
        leave_out(message);
        // An older value must not stay behind as if it were the latest.
        message.payload.clear();
        message.done = {};
        if (!is_value || !message.retained || terms_.size_of(message) > terms_.max_packet ||
            !withdrawn_.insert(message.topic).second) {
            return;
        }
    }
    auto on_answer = [this, topic = message.topic, done = std::exchange(message.done, {})](bool taken, Reason reason) {
        published_ += taken ? 1 : 0;
        if (reason != reason::none) {
            const std::string why = reason::text_of(reason);
            complain(why, fmt::format("the broker turns messages down, such as on {}: {}; check its access list and "
                                      "limits",
                                      topic, why));
        }
        if (done) {
            done(taken);
        }
        pump();
    };
    connection_.publish(std::move(message), std::move(on_answer));
}

void MqttClient::leave_out(const Message& message) {
    if (const std::string kind = "size" + message.topic.substr(message.topic.rfind('/')); !complaints_.contains(kind)) {
        complain(kind, fmt::format("the broker's size limit is {} bytes, so {} ({} bytes) is left out, as are others "
                                   "that are too large; raise its maximum packet size",
                                   terms_.max_packet, message.topic, terms_.size_of(message)));
    }
    if (message.done) {
        message.done(false);
    }
}

void MqttClient::mention(const std::string& kind, const std::string& text) {
    if (mentioned_.insert(kind).second) {
        log::warning("{}: {}", config_.url(), text);
    }
}

void MqttClient::complain(const std::string& kind, const std::string& text) {
    complaints_.try_emplace(kind, text);
    mention(kind, text);
}

std::string MqttClient::failure() const {
    if (!connected() || !trouble_.cause().empty()) {
        return trouble_.cause();
    }
    const std::string conflict = claim_.conflict();
    return conflict.empty() && !complaints_.empty() ? complaints_.begin()->second : conflict;
}

} // namespace gateway
