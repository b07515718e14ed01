#include "protocols/drivers/comlynx/driver.hpp"

#include "protocols/drivers/comlynx/node.hpp"
#include "protocols/drivers/comlynx/scan.hpp"

#include <algorithm>

namespace protocols::comlynx {
namespace {

/// The first lanes are the tiers, in their order.
enum Lane : std::uint8_t { newcomers = polled_tiers, sleepers, scanning, lanes };

/// Each lane's share of a bus on which all have work. What one leaves unused goes to the others, and none is starved.
constexpr std::array<int, lanes> shares{62, 17, 8, 3, 3, 200, 2, 2};
constexpr int first_sweep_share = 100;
/// The ping to all shows the search how slow the link is, so it must not miss a late reply.
constexpr Duration wait_for_everyone = std::chrono::seconds{1};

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
        note_ping_replies(settings_.sighted.frames);
        plan();
    }

    [[nodiscard]] Instant next_due() const override { return std::ranges::min(jobs_, {}, &Job::due).due; }

    Task<> step() override {
        const Instant began = channel_.now();
        const std::size_t lane = choose_lane(began);
        const int share = lane == scanning && !scan_.swept() ? first_sweep_share : shares.at(lane);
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
        note_ping_replies(channel_.take_late());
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
        const bool greeted = std::ranges::none_of(nodes_, [](const auto& entry) { return entry.second.awaited(); });
        return {.searched = greeted && (listed || !scan_.urgent()),
                .swept = greeted && (listed || scan_.swept()),
                .live_read = greeted && all_read(Tier::vital, Tier::live, Tier::detail, Tier::identity),
                .all_read = all_read(Tier::vital, Tier::live, Tier::detail, Tier::identity, Tier::logs),
                .fraction = listed ? 1 : scan_.fraction(),
                .lead = !greeted || scan_.on_a_trail()};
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

    Node& add(Address address) {
        Node& node = nodes_.try_emplace(address, address, channel_, observer_, settings_).first->second;
        note_dues(node);
        return node;
    }

    void sight(Address address) {
        Node& node = add(address);
        node.sighted();
        note_dues(node);
    }

    void note_ping_replies(const std::vector<Frame>& replies) {
        for (const Frame& reply : replies) {
            if ((reply.function & type_mask) == type_ping && settings_.addresses.empty()) {
                scan_.saw(reply.source);
                sight(reply.source);
            }
        }
    }

    /// Planning follows every exchange, and would otherwise fetch every node of the bus from memory.
    void note_dues(Node& node) {
        const auto address_of = [](const Dues& dues) { return dues.node->address(); };
        auto found = std::ranges::lower_bound(dues_, node.address(), {}, address_of);
        if (found == dues_.end() || found->node != &node) {
            found = dues_.insert(found, {&node, {}});
        }
        found->by_lane.fill(mapping::never);
        found->by_lane.at(node.awaited() ? newcomers : sleepers) = node.greeting_due();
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
        const auto [address, turn] = scan_.next();
        const Frame request = ping(address);
        Answer answer;
        if (const auto known = nodes_.find(address); known != nodes_.end() && known->second.answering()) {
            scan_.saw(address);
        } else if (turn) {
            answer = co_await channel_.sound(request, *turn);
        } else {
            const Duration longer = address == everyone ? wait_for_everyone : Duration{};
            answer = co_await channel_.gather(request, ping_reply_time, longer);
        }
        for (const Address found : scan_.heard(address, answer, channel_.now())) {
            sight(found);
        }
        if (!anyone_answering()) {
            scan_.hurry(channel_.now());
        }
        if (scan_.puzzled() && scan_.swept() && nodes_.empty()) {
            observer_.obstacle("several inverters answer a ping to all, but none has answered a ping to its own "
                               "address; the link may be losing them, so list the addresses in the configuration");
        }
    }

    Task<> greet(Node* node) {
        const std::function<bool(const std::string&)> taken = [this](const std::string& serial) {
            return std::ranges::any_of(
                nodes_, [&](const auto& entry) { return entry.second.answering() && entry.second.serial() == serial; });
        };
        co_await node->greet(taken);
        note_dues(*node);
        // An address that only the scan suspected is given up.
        if (node->serial().empty() && !node->awaited() && std::ranges::count(expected_, node->address()) == 0) {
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
