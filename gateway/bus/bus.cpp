#include "gateway/bus/bus.hpp"

namespace gateway {
namespace {

using namespace std::chrono_literals;

/// A serial server can die and leave its connection open, which looks just like dusk. So silence gets a new connection:
/// soon at first, and seldom once it has lasted.
constexpr Duration first_suspicion = 4s;
constexpr Duration later_suspicion = 2min;
constexpr Duration long_silence = 10min;

} // namespace

Bus::Bus(Loop& loop, BusConfig config, BusObserver& observer)
    : config_(std::move(config)), observer_(observer),
      port_(loop, config_.port, [this](const std::string& failure) { port_changed(failure); }) {}

BusView Bus::view() const {
    return {.protocol = master_->protocol(),
            .state = master_->state(),
            .progress = master_->progress(),
            .format = master_->format(),
            .overhearing = master_->overhearing(),
            .foreign_master = traffic_.rival.present(steady_now()) && traffic_.rival.codec() == nullptr,
            .too_early_to_say = master_->too_early_to_say(),
            .diagnosis = master_->diagnosis().text};
}

void Bus::stop() {
    if (const auto ended = std::move(master_)) {
        ended->abandon_commands();
    }
}

void Bus::port_changed(const std::string& failure) {
    failure_ = failure;
    stop();
    observer_.port_changed(failure);
    if (failure.empty()) {
        auto settings = config_.master;
        std::ranges::move(observer_.known(), std::back_inserter(settings.driver.known));
        connected_ = steady_now();
        heard_ = {connected_, traffic_.bytes_heard, traffic_.timeouts};
        master_ = std::make_unique<protocols::Master>(port_, std::move(settings), observer_, traffic_);
    }
}

void Bus::submit(protocols::Command command, const protocols::Master::Done& done) {
    if (master_) {
        master_->submit(std::move(command), done);
    } else {
        done({{mapping::Result::refused, "the port is down"}});
    }
}

void Bus::tick(Instant now) {
    if (traffic_.bytes_heard != heard_.bytes) {
        heard_ = {now, traffic_.bytes_heard, traffic_.timeouts};
    }
    const Duration silence = now - heard_.time;
    // Beside another master, silence is only its pause between two polls.
    const bool overhearing = master_ && master_->overhearing();
    const Duration usual = std::max(config_.offline_after, overhearing ? traffic_.rival.patience() : Duration{});
    if (traffic_.timeouts != heard_.timeouts || silence > usual) {
        heard_.missed = std::min(heard_.missed, now);
    }
    const Duration patience =
        std::max(silence < long_silence ? first_suspicion : later_suspicion,
                 2 * std::min(traffic_.link.longest_delay(), protocols::LinkEstimator::longest_stall));
    if (now - std::max(heard_.missed, connected_) >= patience) {
        connected_ = now;
        port_.reconnect();
    }
}

} // namespace gateway
