#include "protocols/comlynx/driver.hpp"

#include "protocols/comlynx/node.hpp"
#include "protocols/comlynx/scan.hpp"

#include <algorithm>

namespace protocols::comlynx {
namespace {

/// The first lanes are the tiers, in their order.
enum Lane : std::uint8_t { newcomers = polled_tiers, sleepers, scanning, lanes };

/// Each lane's share of a bus on which all have work. What one leaves unused goes to the others, and none is starved.
constexpr std::array<int, lanes> shares{62, 17, 8, 3, 3, 200, 2, 2};
constexpr int urgent_scan_share = 100;
/// An address that only the scan suspected is given up after this many greetings.
constexpr int greetings_for_a_stranger = 3;

class ComLynxDriver : public Driver {
public:
    ComLynxDriver(Channel& channel, Observer& observer, DriverSettings settings)
        : channel_(channel), observer_(observer), settings_(std::move(settings)),
          scan_(settings_.addresses.empty() ? channel.now() : mapping::never) {
        for (const Identity& known : settings_.known) {
            if (const auto address = parse_address(known.address); address && settings_.addresses.empty()) {
                expected_.push_back(*address);
            }
        }
        expected_.insert(expected_.end(), settings_.addresses.begin(), settings_.addresses.end());
        for (const Address address : expected_) {
            add(address);
        }
        plan();
    }

    [[nodiscard]] Instant next_due() const override { return std::ranges::min(jobs_, {}, &Job::due).due; }

    Task<> step() override {
        const Instant began = channel_.now();
        const std::size_t lane = choose_lane(began);
        const int share = lane == scanning && scan_.urgent() ? urgent_scan_share : shares.at(lane);
        Node* node = jobs_.at(lane).node;
        if (lane == scanning) {
            co_await scan();
        } else if (lane >= polled_tiers) {
            co_await greet(node);
        } else {
            co_await node->poll(static_cast<Tier>(lane));
            note_dues(*node);
        }
        used_.at(lane) += (channel_.now() - began) / share;
        plan();
    }

    [[nodiscard]] Progress progress() const override {
        const auto all_read = [&](auto... tiers) {
            return std::ranges::all_of(nodes_, [&](const auto& entry) {
                const bool read = (entry.second.has_read(tiers) && ...);
                return read || !entry.second.answering();
            });
        };
        const bool listed = !settings_.addresses.empty();
        const bool greeted = jobs_[newcomers].node == nullptr;
        return {.searched = greeted && (listed || !scan_.urgent()),
                .swept = greeted && (listed || scan_.swept()),
                .live_read = all_read(Tier::vital, Tier::live, Tier::detail, Tier::identity),
                .all_read = all_read(Tier::vital, Tier::live, Tier::detail, Tier::identity, Tier::logs),
                .fraction = listed ? 1 : scan_.fraction()};
    }

    [[nodiscard]] bool anyone_answering() const override { return jobs_.front().node != nullptr; }

private:
    struct Job {
        Instant due = mapping::never;
        Node* node = nullptr;
    };

    /// When a node next wants each tier, and a greeting. These change only when it has had a turn.
    struct Dues {
        Node* node;
        std::array<Instant, scanning> by_lane;
    };

    void add(Address address) {
        note_dues(nodes_.try_emplace(address, address, channel_, observer_, settings_).first->second);
    }

    /// Planning follows every exchange, and would otherwise fetch every node of the bus from memory.
    void note_dues(Node& node) {
        const auto address_of = [](const Dues& dues) { return dues.node->address(); };
        auto found = std::ranges::lower_bound(dues_, node.address(), {}, address_of);
        if (found == dues_.end() || found->node != &node) {
            found = dues_.insert(found, {&node, {}});
        }
        found->by_lane.fill(mapping::never);
        found->by_lane.at(node.failed_greetings() == 0 ? newcomers : sleepers) = node.greeting_due();
        for (std::size_t tier = 0; tier < polled_tiers; ++tier) {
            found->by_lane.at(tier) = node.due(static_cast<Tier>(tier));
        }
    }

    /// Finds each lane's most overdue job.
    void plan() {
        jobs_ = {};
        for (const auto& [node, by_lane] : dues_) {
            for (std::size_t lane = 0; lane < by_lane.size(); ++lane) {
                if (by_lane[lane] < jobs_[lane].due) {
                    jobs_[lane] = {by_lane[lane], node};
                }
            }
        }
        jobs_[scanning].due = scan_.due();
    }

    /// Of the lanes with work, the one that has had least of its share. Idle time earns a lane no credit.
    std::size_t choose_lane(Instant now) {
        std::size_t chosen = lanes;
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            if (jobs_.at(lane).due <= now && (chosen == lanes || used_.at(lane) < used_.at(chosen))) {
                chosen = lane;
            }
        }
        const Duration floor = used_.at(chosen);
        for (Duration& used : used_) {
            used = std::max(used - floor, Duration{});
        }
        return chosen;
    }

    Task<> scan() {
        const Address address = scan_.next();
        Answer answer;
        if (!nodes_.contains(address)) {
            const Frame request = ping(address);
            answer = co_await channel_.gather(request, ping_reply_time);
        }
        for (const Address found : scan_.heard(address, answer, channel_.now())) {
            add(found);
        }
        if (!anyone_answering()) {
            scan_.hurry(channel_.now());
        }
    }

    Task<> greet(Node* node) {
        const std::function<bool(const std::string&)> taken = [this](const std::string& serial) {
            return std::ranges::any_of(
                nodes_, [&](const auto& entry) { return entry.second.answering() && entry.second.serial() == serial; });
        };
        co_await node->greet(taken);
        note_dues(*node);
        if (node->serial().empty() && node->failed_greetings() >= greetings_for_a_stranger &&
            std::ranges::count(expected_, node->address()) == 0) {
            std::erase_if(dues_, [node](const Dues& dues) { return dues.node == node; });
            nodes_.erase(node->address());
        }
    }

    Channel& channel_;
    Observer& observer_;
    DriverSettings settings_;
    Scan scan_;
    std::vector<Address> expected_;
    std::map<Address, Node> nodes_;
    std::vector<Dues> dues_; ///< in the order of the addresses
    std::array<Job, lanes> jobs_;
    std::array<Duration, lanes> used_{};
};

} // namespace

std::unique_ptr<Driver> make_driver(Channel& channel, Observer& observer, const DriverSettings& settings) {
    return std::make_unique<ComLynxDriver>(channel, observer, settings);
}

} // namespace protocols::comlynx
