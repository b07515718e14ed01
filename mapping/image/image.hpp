// The one in-memory picture of the plant: drivers write it, outputs read it.
#pragma once

#include "mapping/image/plant.hpp"

#include <set>

namespace mapping {

inline constexpr int highest_unit = 247;

struct ImageSettings {
    std::string name = "pvgate";
    std::vector<BusCondition> buses{};
    std::map<std::string, InverterSettings, std::less<>> inverters{};
    int plant_unit = highest_unit;
    std::set<int> reserved_units{}; ///< taken by user-defined blocks
    GridSettings grid{};
};

class Image {
public:
    struct Events {
        std::function<void(const Device&, Changes)> changed;
        std::function<void(const std::string& message, bool warning)> notice;
        /// A lifetime counter has been given a figure that does not follow from the one before.
        std::function<void(const std::string& serial, const std::string& detail)> corrected = [](auto&&, auto&&) {};
    };

    Image(ImageSettings settings, Events events, const Now& now);
    Image(const Image&) = delete;
    Image& operator=(const Image&) = delete;

    /// Takes up a changed configuration. The devices keep all that it does not speak of.
    void reconfigure(ImageSettings settings, const Now& now);
    /// False if that serial number is answering on another bus: two devices are never merged into one.
    bool introduce(std::string_view bus, const Identity& identity, const Now& now);
    /// False if the device has not been introduced on that bus.
    bool update(std::string_view bus, std::string_view serial, const Readings& readings, const Now& now);
    /// For a plant whose grid power comes from outside.
    void tell_grid_power(Decimal power, const Now& now);
    void count(std::string_view serial, Point point, Instant now);
    void set_port(std::string_view bus, bool up, const Now& now);
    /// While a bus is searched for the first time, the plant's first sum waits for what may be found.
    void set_searching(std::string_view bus, bool searching) { bus_named(bus).searching = searching; }
    /// For a bus whose pace is another master's.
    void set_offline_after(std::string_view bus, Duration silence) { bus_named(bus).offline_after = silence; }
    void set_limit(std::string_view serial, std::optional<LimitRequest> limit);
    /// An empty serial number is the plant's.
    void set_problems(std::string_view serial, Names problems);
    /// Shows the limit in force, if there is one. `most` is present where it may be changed, up to that figure.
    void set_export_limit(std::optional<Decimal> watts, std::optional<Decimal> most, Instant now);
    void forget(std::string_view serial);
    /// Sets the plant's total to the sum of its producers'. False if none has one.
    bool rebase();
    /// To be called about once a second.
    void tick(const Now& now);

    void restore(const Checkpoint& stored, const Now& now);
    enum class Unsaved : std::uint8_t { nothing, routine, urgent };
    [[nodiscard]] Unsaved unsaved() const { return unsaved_; }
    Checkpoint take_checkpoint(const Now& now);
    /// Publishes the checkpoint's counters. Waiting for the disk first is what keeps a total from stepping back after a
    /// crash.
    void confirm(const Checkpoint& checkpoint, const Now& now);
    /// Makes the next checkpoint a full one.
    void mark_all_unsaved();

    [[nodiscard]] const Members& members() const { return members_; }
    [[nodiscard]] std::size_t number_of(DeviceKind kind) const;
    [[nodiscard]] const Member* find(std::string_view serial) const;
    [[nodiscard]] const Device& plant() const { return plant_.device(); }
    /// Nothing while it is stale.
    [[nodiscard]] std::optional<GridReading> grid(Instant now) const { return grid_.reading(members_, now); }
    [[nodiscard]] const GridSettings& grid_settings() const { return settings_.grid; }
    /// A member's device, or the plant's for an empty serial number.
    [[nodiscard]] const Device* device(std::string_view serial) const;
    [[nodiscard]] const std::string& name() const { return settings_.name; }
    /// Rises when a member comes, goes, or changes its bus or unit.
    [[nodiscard]] std::uint64_t layout_revision() const { return layout_revision_; }

private:
    BusCondition& bus_named(std::string_view name);
    [[nodiscard]] InverterSettings settings_of(std::string_view serial) const;
    Member& add(const Identity& identity, const Now& now);
    void adopt(Member& member, const Identity& identity, std::string_view bus, const Now& now);
    void make_way_for(const Member& pinned);
    void assign_unit(Member& member, int preferred);
    void on_step(const Member& member, Point point, const Counters::Step& step, const Now& now);
    void announce_grid(const Now& now);
    void announce(Member& member, Presence::Status before);
    void announce(Device& device);
    void need_saving(Unsaved level) { unsaved_ = std::max(unsaved_, level); }

    ImageSettings settings_;
    Events events_;
    std::map<std::string, BusCondition, std::less<>> buses_;
    Members members_;
    Grid grid_{settings_.grid};
    Plant plant_;
    Now last_tick_;
    Instant next_refresh_ = long_ago;
    std::set<std::string> unsaved_records_;
    std::set<std::string> unsaved_counters_;
    std::set<std::string> unsaved_links_;
    std::set<std::string> doubts_told_;
    Unsaved unsaved_ = Unsaved::nothing;
    std::uint64_t layout_revision_ = 1;
};

} // namespace mapping
