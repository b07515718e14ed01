#include "tests/e2e/rig/broker.hpp"

#include "mapping/core/text.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace e2e {

Broker::Broker(std::string settings, bool started, std::string address)
    : settings_(std::move(settings)), address_(std::move(address)) {
    if (started) {
        start();
    }
}

Words Broker::client(const std::string& program, const Words& more) const {
    Words command{program, "-h", "127.0.0.1", "-p", std::to_string(own_port_), "-V", "5", "-q", "1"};
    command.insert(command.end(), more.begin(), more.end());
    return command;
}

void Broker::start() {
    const auto file = directory_.path() / "mosquitto.conf";
    write_file(file, fmt::format("user root\nper_listener_settings true\nmax_queued_messages 0\nlog_type all\n"
                                 "listener {} 127.0.0.1\nallow_anonymous true\nlistener {} {}\n{}",
                                 own_port_, port_, address_, settings_));
    process_.emplace(Words{PVGATE_MOSQUITTO, "-c", file});
    const auto logs = [this](const char* text) { return eventually([&] { return process_->err().contains(text); }); };
    if (logs("running")) {
        subscriber_.emplace(client("mosquitto_sub", {"-t", "#", "--retain-as-published", "-F", "%r %q %t %p"}));
    }
    if (!subscriber_ || !logs("Sending SUBACK")) {
        throw std::runtime_error("Mosquitto does not start: " + process_->err());
    }
}

void Broker::stop() {
    subscriber_.reset();
    process_.reset();
    heard_.clear();
    parsed_ = 0;
}

void Broker::restart(std::string settings) {
    stop();
    settings_ = std::move(settings);
    start();
}

std::string Broker::section() const { return fmt::format("mqtt:\n  url: mqtt://127.0.0.1:{}\n", port_); }

void Broker::publish(const std::string& topic, const std::string& payload, bool retained) const {
    Words more{"-t", topic, "-m", payload};
    if (retained) {
        more.emplace_back("-r");
    }
    if (const auto result = run(client("mosquitto_pub", more)); result.status != 0) {
        throw std::runtime_error(result.err);
    }
}

std::vector<Received> Broker::heard(std::string_view prefix) const {
    const std::string text = subscriber_->out();
    for (auto end = text.find('\n', parsed_); end != std::string::npos; end = text.find('\n', parsed_)) {
        const std::string line = text.substr(parsed_, end - parsed_);
        const auto space = line.find(' ', 4);
        heard_.push_back({line.substr(4, space - 4), line.substr(space + 1), line[0] == '1', line[2] - '0'});
        parsed_ = end + 1;
    }
    std::vector<Received> matching;
    std::ranges::copy_if(heard_, std::back_inserter(matching),
                         [&](const Received& m) { return m.topic.starts_with(prefix); });
    return matching;
}

std::string Broker::last(const std::string& topic) const {
    auto all = heard(topic);
    std::erase_if(all, [&](const Received& message) { return message.topic != topic; });
    return all.empty() ? "" : all.back().payload;
}

bool Broker::shows(const std::string& topic, const std::string& key, const std::string& wanted,
                   std::chrono::milliseconds limit) const {
    return eventually([&] { return (key.empty() ? last(topic) : field(last(topic), key)) == wanted; }, limit);
}

Words Broker::retained() const {
    const std::string text = run(client("mosquitto_sub", {"-t", "#", "--retained-only", "-W", "1", "-F", "%t"})).out;
    const auto lines = mapping::split(mapping::trim(text), '\n');
    return {lines.begin(), lines.end()};
}

} // namespace e2e
