#include "protocols/families/addressed/driver.hpp"

#include <algorithm>

namespace protocols::addressed {
namespace {

/// The first lanes are the tiers, in their order.
enum Lane : std::uint8_t { newcomers = polled_tiers, sleepers, searching, lanes };

/// Each lane's share of a bus on which all have work. On a full ComLynx bus, which has the most values, these bring
/// the power round within 2.5 bare sweeps, every live value within 5 minutes, and the logs within two hours.
constexpr std::array<int, lanes> shares{104, 35, 50, 4, 7, 430, 4, 4};
constexpr int first_sweep_share = 215;

class AddressedDriver : public Driver {
public:
    AddressedDriver(Parts parts, Channel& channel, Observer& observer, DriverSettings settings)
        : parts_(std::move(parts)), settings_(std::move(settings)), around_{channel, observer, settings_},
          search_(settings_.addresses.empty() ? parts_.make_search(around_) : nullptr), expected_(settings_.addresses) {
        for (const Identity& known : settings_.known) {
            if (const auto address = parts_.parse_address(known.address); address && search_) {
                expected_.push_back(*address);
            }
        }
        for (const Address address : expected_) {
            note_dues(node_at(address));
        }
        consider(settings_.sighted.frames);
        plan();
    }

    [[nodiscard]] Instant next_due() const override { return std::ranges::min(lane_dues_); }

    Task<> step() override {
        const Instant began = around_.channel.now();
        const std::size_t lane = lanes_.choose(lane_dues_, began);
        const int share = share_of(lane);
        Node* node = first_in_lane_.at(lane);
        if (lane == searching) {
            const std::vector<Address> found = co_await search_->step(&nodes_);
            sight(found);
        } else if (lane >= polled_tiers) {
            co_await greet(node);
        } else {
            co_await node->poll(static_cast<Tier>(lane));
            note_dues(*node);
        }
        lanes_.charge(lane, around_.channel.now() - began, share);
        consider(around_.channel.take_late());
        plan();
    }

    /// The others are read during the pauses that the device wants between the command's requests.
    Task<CommandResult> execute(Command command) override {
        const auto found = std::ranges::find_if(nodes_, [&](const auto& entry) {
            return entry.second->answering() && entry.second->serial() == command.serial;
        });
        Node* node = found != nodes_.end() ? found->second.get() : nullptr;
        std::optional<CommandResult> result;
        if (node == nullptr) {
            result.emplace().outcome = {mapping::Result::refused, "the inverter is not answering"};
        }
        while (!result) {
            const Instant now = around_.channel.now();
            if (now >= node->ready()) {
                result = co_await node->carry_out(&command);
                note_dues(*node);
                plan();
            } else if (now >= next_due()) {
                co_await step();
            } else {
                co_await around_.channel.listen(std::min(node->ready(), next_due()));
            }
        }
        co_return *result;
    }

    [[nodiscard]] Progress progress() const override {
        const auto all_read = [&](auto... tiers) {
            return std::ranges::all_of(nodes_, [&](const auto& entry) {
                const bool read = (entry.second->has_read(tiers) && ...);
                return read || !entry.second->answering();
            });
        };
        const bool greeted = std::ranges::none_of(nodes_, [](const auto& entry) { return entry.second->awaited(); });
        const Progress search =
            search_ ? search_->progress(nodes_) : Progress{.searched = true, .swept = true, .fraction = 1};
        return {.searched = greeted && search.searched,
                .swept = greeted && search.swept,
                .live_read = greeted && all_read(Tier::vital, Tier::live, Tier::detail, Tier::identity),
                .all_read = all_read(Tier::vital, Tier::live, Tier::detail, Tier::identity, Tier::logs),
                .fraction = search.fraction,
                .lead = !greeted || search.lead};
    }

    [[nodiscard]] bool anyone_answering() const override { return first_in_lane_.front() != nullptr; }

private:
    /// When a node next wants each tier, and a greeting. These change only when it has had a turn.
    struct Dues {
        Node* node;
        std::array<Instant, searching> by_lane;
    };

    [[nodiscard]] int share_of(std::size_t lane) const {
        if (lane == searching) {
            return search_->progress(nodes_).swept ? shares[searching] : first_sweep_share;
        }
        // A device's first power is as urgent as its greeting.
        return shares.at(
            first_in_lane_.at(lane)->has_read(Tier::vital) || lane >= polled_tiers ? lane : std::size_t{newcomers});
    }

    Node& node_at(Address address) {
        auto& node = nodes_[address];
        if (!node) {
            node = parts_.make_node(address, around_);
        }
        return *node;
    }

    void sight(const std::vector<Address>& addresses) {
        for (const Address address : addresses) {
            Node& node = node_at(address);
            node.sighted();
            note_dues(node);
        }
    }

    void consider(const std::vector<Frame>& replies) {
        if (search_) {
            sight(search_->consider(replies));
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

    /// Finds each lane's most overdue node.
    void plan() {
        lane_dues_.fill(mapping::never);
        first_in_lane_ = {};
        for (const auto& [node, by_lane] : dues_) {
            for (std::size_t lane = 0; lane < by_lane.size(); ++lane) {
                if (by_lane[lane] < lane_dues_[lane]) {
                    lane_dues_[lane] = by_lane[lane];
                    first_in_lane_[lane] = node;
                }
            }
        }
        lane_dues_[searching] = search_ ? search_->due() : mapping::never;
    }

    Task<> greet(Node* node) {
        const std::function<bool(const std::string&)> taken = [this](const std::string& serial) {
            return std::ranges::any_of(nodes_, [&](const auto& entry) {
                return entry.second->answering() && entry.second->serial() == serial;
            });
        };
        co_await node->greet(taken);
        note_dues(*node);
        // An address that only the search suspected is given up.
        if (node->serial().empty() && !node->awaited() && std::ranges::count(expected_, node->address()) == 0) {
            std::erase_if(dues_, [node](const Dues& dues) { return dues.node == node; });
            nodes_.erase(node->address());
        }
    }

    Parts parts_;
    DriverSettings settings_;
    Surroundings around_;
    std::unique_ptr<Search> search_;
    std::vector<Address> expected_;
    Nodes nodes_;
    std::vector<Dues> dues_; ///< in the order of the addresses
    std::array<Instant, lanes> lane_dues_;
    std::array<Node*, lanes> first_in_lane_{};
    Lanes lanes_{lanes};
};

} // namespace

std::unique_ptr<Driver> make_driver(Parts parts, Channel& channel, Observer& observer, const DriverSettings& settings) {
    return std::make_unique<AddressedDriver>(std::move(parts), channel, observer, settings);
}

} // namespace protocols::addressed
