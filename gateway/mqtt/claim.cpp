#include "gateway/mqtt/claim.hpp"

#include <fmt/format.h>
#include <random>
#include <utility>

namespace gateway {
namespace {

using namespace std::chrono_literals;

constexpr Duration look_patience = 2s;
/// A holder with our client id has just been thrown out by us. It is back within this, and throws us out in turn.
constexpr Duration challenge_patience = 3s;
constexpr Duration guest_round = 5s;
/// So that the name does not change hands while its holder restarts.
constexpr Duration rival_memory = 20s;
/// For the other's last messages to arrive before ours replace them.
constexpr Duration repair_delay = 2s;

constexpr std::string_view opening = R"({"id":")";
constexpr std::size_t id_size = 8;

} // namespace

Claim::Claim(Loop& loop, const mapping::Topics& topics, Events events)
    : id_(fmt::format("{:0{}x}", std::random_device{}(), id_size)), topic_(topics.claim()), name_(topics.gateway),
      events_(std::move(events)), timer_(loop) {}

void Claim::connected(bool retains) {
    retains_ = retains;
    if (guest_) {
        stage_ = Stage::waiting;
        wait();
    } else {
        stage_ = Stage::looking;
        timer_.after(look_patience, [this] { looked(); });
    }
}

void Claim::looked() {
    if (stage_ != Stage::looking) {
        return;
    }
    if (retains_ || was_held_ || vacant_) {
        hold();
    } else {
        challenge();
    }
}

void Claim::heard(const Message& message) {
    if (message.payload.empty() && is_held()) {
        // A gateway that once had this name is clearing the topics that are now ours.
        timer_.after(repair_delay, [this] { hold(); });
    }
    const std::string id = message.payload.starts_with(opening) ? message.payload.substr(opening.size(), id_size) : id_;
    if (id == id_) {
        return;
    }
    if (!message.payload.contains("asking")) {
        heard_claim(id, message.retained);
    } else if (is_held()) {
        rival_heard_ = steady_now();
        announce();
    }
}

void Claim::heard_claim(const std::string& id, bool stored) {
    if (stored) {
        if (stage_ != Stage::looking || vacant_) {
            return;
        }
        if (was_held_) {
            // It has taken the name while we were away. To take it back could go on for ever.
            become(true);
        } else {
            challenge();
        }
        return;
    }
    rival_heard_ = steady_now();
    if (is_held() && id_ < id) {
        // Both have begun at once, and the lower id stays.
        announce();
        timer_.after(repair_delay, [this] { hold(); });
    } else if (!guest_) {
        become(true);
    }
}

void Claim::disconnected(bool refused) {
    timer_.cancel();
    if (std::exchange(stage_, Stage::away) == Stage::asking) {
        guest_ = true;
    } else if (guest_ && refused) {
        // The broker may not take a guest's client id.
        guest_ = false;
        was_held_ = false;
    }
}

void Claim::announce() { events_.send({topic_, fmt::format(R"({}{}"}})", opening, id_), true, 1}); }

void Claim::ask() { events_.send({topic_, fmt::format(R"({}{}","asking":true}})", opening, id_), false, 1}); }

void Claim::challenge() {
    stage_ = Stage::asking;
    ask();
    timer_.after(challenge_patience, [this] { hold(); });
}

void Claim::hold() {
    timer_.cancel();
    stage_ = Stage::holding;
    was_held_ = true;
    vacant_ = false;
    announce();
    events_.won();
}

void Claim::wait() {
    ask();
    timer_.after(guest_round, [this] {
        if (conflict().empty()) {
            become(false);
        } else {
            wait();
        }
    });
}

void Claim::become(bool guest) {
    timer_.cancel();
    stage_ = Stage::away;
    guest_ = guest;
    vacant_ = !guest;
    events_.reconnect();
}

std::string Claim::conflict() const {
    if (steady_now() >= rival_heard_ + rival_memory) {
        return "";
    }
    return fmt::format(R"(another gateway on this broker also has the name "{}", and {}; give each a name of its own)",
                       name_, guest_ ? "this one publishes nothing while that one runs" : "is kept from publishing");
}

} // namespace gateway
