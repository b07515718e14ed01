#include "protocols/drivers/comlynx/scan.hpp"

#include <algorithm>
#include <ranges>

namespace protocols::comlynx {
namespace {

using namespace std::chrono_literals;

constexpr Duration empty_bus_period = 3s;
constexpr Duration sweep_period = 15min;
/// A ping and its reply are 12 bytes each, and a few more when stuffed.
constexpr Duration ping_on_the_wire = wire_time(12, {baud});
constexpr Duration full_turn = ping_reply_time + ping_on_the_wire + 4ms;
/// A stall of the link can hide a reply, or hand it to the wrong ping.
constexpr int most_second_tries = 2;
/// For one address in one sweep. Pings that pile up in a stall leave together and drown the reply, so the last repeat
/// waits for each.
constexpr int most_repeats = 3;

bool is_network(Address address) { return address != everyone && (address & 0x0FFF) == 0x0FFF; }
bool is_subnet(Address address) { return (address & 0xFF) == 0xFF && (address & 0x0F00) != 0x0F00; }

void add_nodes(std::deque<Scan::Ping>& queue, Address subnet, std::optional<Duration> turn) {
    for (int node = 0; node <= 254; ++node) {
        queue.push_back({static_cast<Address>((subnet & 0xFF00) | node), turn});
    }
    // Its wait allows for the link, and so collects the replies that are still on their way.
    queue.push_back({nobody});
}

} // namespace

void Scan::begin_sweep() {
    // The networks are pinged whatever comes of the ping to all, which the guide's own scan does not rely on.
    broadcasts_.push_back({everyone});
    for (int network = 1; network <= 14; ++network) {
        broadcasts_.push_back({static_cast<Address>(network << 12 | 0x0FFF)});
    }
    // A bus that was empty so far still has its first real sweep to come.
    swept_ = swept_ && !occupied_.empty();
    occupied_.clear();
    crowds_.clear();
    garbled_.clear();
    repeats_.clear();
    started_ = true;
    pings_ = 0;
}

Scan::Ping Scan::next() {
    if (suspect_) {
        return {nobody};
    }
    if (!sweeping()) {
        begin_sweep();
    }
    auto* queue = &broadcasts_;
    if (queue->empty()) {
        queue = brisk_.empty() ? &patient_ : &brisk_;
    }
    const Ping ping = queue->front();
    queue->pop_front();
    ++pings_;
    return ping;
}

void Scan::descend(Address pattern) {
    if (!occupied_.insert(pattern).second) {
        return;
    }
    if (is_network(pattern)) {
        for (int subnet = 0; subnet <= 14; ++subnet) {
            broadcasts_.push_back({static_cast<Address>((pattern & 0xF0FF) | subnet << 8)});
        }
    } else if (is_subnet(pattern)) {
        add_nodes(patient_, pattern, full_turn);
    }
}

void Scan::descend_into_crowd(Address pattern, Duration took) {
    descend(pattern);
    std::erase_if(patient_, [pattern](const Ping& ping) { return ping.address == pattern; });
    if (crowds_.insert(pattern).second && is_subnet(pattern)) {
        // A server that is sending may not even hear the reply that it drowns. So a second try waits for each.
        const Duration turn = std::clamp<Duration>(took - ping_on_the_wire + 3ms, 15ms, full_turn);
        add_nodes(brisk_, pattern, puzzled_ ? std::nullopt : std::optional{turn});
    }
}

void Scan::saw(Address address) {
    if (seen_.insert(address).second) {
        // The sweep that found this one may have missed another.
        period_ = {};
    }
    if (started_ && sweeping()) {
        descend(address | 0x0FFF);
        descend(address | 0x00FF);
    }
}

std::vector<Address> Scan::heard(Address pinged, const Answer& answer, Instant now) {
    std::vector<Address> found;
    for (const Frame& reply : answer.frames) {
        found.push_back(reply.source);
        descend(reply.source | 0x0FFF);
        descend(reply.source | 0x00FF);
        saw(reply.source);
    }
    std::erase_if(recent_, [now](const auto& entry) { return now - entry.second > LinkEstimator::longest_stall; });
    if (pinged != nobody) {
        recent_.emplace_back(pinged, now);
    }
    if (suspect_) {
        judge_suspect(answer.garbled);
    } else if (answer.garbled && garbled_.contains(pinged)) {
        // Garble that comes twice for the same ping is its own.
        if (is_inverter(pinged)) {
            found.push_back(pinged);
        } else {
            descend_into_crowd(pinged, answer.took);
        }
    } else if (answer.garbled) {
        repeat_since(mapping::long_ago);
        suspect_ = pinged == nobody ? std::nullopt : std::optional{Suspect{pinged}};
    } else if (found.size() > 1 && !is_inverter(pinged)) {
        descend_into_crowd(pinged, answer.took);
    }
    if (!sweeping()) {
        end_sweep(now);
    }
    return found;
}

void Scan::repeat_since(Instant since) {
    const std::size_t before = patient_.size();
    for (const auto& [address, time] : recent_ | std::views::reverse) {
        const bool queued = std::ranges::count(patient_, address, &Ping::address) != 0;
        if (time >= since && !queued && !crowds_.contains(address) && ++repeats_[address] <= most_repeats) {
            const bool brisk = is_inverter(address) && repeats_[address] < most_repeats;
            patient_.push_back({address, brisk ? std::optional{full_turn} : std::nullopt});
        }
    }
    if (patient_.size() > before) {
        patient_.push_back({nobody});
    }
}

/// A ping to nobody has followed the garble.
void Scan::judge_suspect(bool garbled_again) {
    Suspect suspect = std::exchange(suspect_, std::nullopt).value_or(Suspect{});
    if (garbled_again && !std::exchange(suspect.checked, true)) {
        suspect_ = suspect;
    } else if (garbled_again) {
        // The line is noisy, and every address would seem taken. Those of the inverters that answered stay.
        broadcasts_.clear();
        brisk_.clear();
        crowds_.clear();
        recent_.clear();
        garbled_.clear();
        std::erase_if(patient_, [this](const Ping& ping) { return repeats_.contains(ping.address); });
    } else if (suspect.address == everyone) {
        // Whichever ping the garble belongs to, this one covers it.
        descend_into_crowd(everyone, {});
    } else {
        garbled_.insert(suspect.address);
        broadcasts_.push_front({.address = suspect.address, .expected = true});
    }
}

bool Scan::crowds_explained() const {
    return std::ranges::all_of(crowds_, [this](Address crowd) {
        return std::ranges::count_if(seen_, [crowd](Address address) { return covers(crowd, address); }) > 1;
    });
}

void Scan::end_sweep(Instant now) {
    puzzled_ = !crowds_explained();
    if (!swept_ && puzzled_ && second_tries_ < most_second_tries) {
        ++second_tries_;
        next_sweep_ = now;
        return;
    }
    second_tries_ = 0;
    swept_ = true;
    period_ = std::clamp(period_ * 8, empty_bus_period, sweep_period);
    next_sweep_ = now + period_;
}

void Scan::hurry(Instant now) {
    period_ = {};
    next_sweep_ = second_tries_ > 0 ? now : now + empty_bus_period;
}

bool Scan::urgent() const {
    return !swept_ && (!started_ || suspect_ || !broadcasts_.empty() || !brisk_.empty() || !crowds_explained());
}

double Scan::fraction() const {
    return swept_ ? 1 : static_cast<double>(pings_) / static_cast<double>(pings_ + waiting() + 1);
}

} // namespace protocols::comlynx
