// The points of one inverter or meter, or of the plant, as every output sees them.
#pragma once

#include "mapping/core/identity.hpp"
#include "mapping/core/time.hpp"
#include "mapping/core/value.hpp"

#include <bitset>

namespace mapping {

enum class Quality : std::uint8_t {
    unknown,
    good,    ///< as read
    kept,    ///< read earlier, and still true
    assumed, ///< not read: the zero power of a sleeping inverter
};
std::string_view name_of(Quality quality);

struct Sample {
    Point point;
    Quality quality = Quality::unknown;
    bool seen = false;          ///< has ever had a value from the device
    bool derived = false;       ///< worked out from other points
    std::uint64_t revision = 0; ///< the device's, when the value last changed
    Instant time{};
    Value value{};
};

/// In percent of the rated power.
inline constexpr Decimal no_limit{100};

/// The power-limit request in force, as SunSpec model 123 shows it.
struct LimitRequest {
    Decimal percent = no_limit;
    std::chrono::seconds timeout{};
    bool enabled = false;

    friend bool operator==(const LimitRequest&, const LimitRequest&) = default;
};

/// What has happened to a device: one bit per Group, and three more.
class Changes {
public:
    static constexpr std::size_t availability = 5;
    static constexpr std::size_t entities = 6; ///< the set of points, or how the device is named
    static constexpr std::size_t problems = 7;

    void add(Group group) { bits_.set(static_cast<std::size_t>(group)); }
    void add(std::size_t what) { bits_.set(what); }
    void add(Changes other) { bits_ |= other.bits_; }
    [[nodiscard]] bool has(Group group) const { return bits_.test(static_cast<std::size_t>(group)); }
    [[nodiscard]] bool has(std::size_t what) const { return bits_.test(what); }
    [[nodiscard]] bool only(Group group) const { return bits_ == 1U << static_cast<unsigned>(group); }
    [[nodiscard]] bool any() const { return bits_.any(); }
    static Changes everything() {
        Changes all;
        all.bits_.set();
        return all;
    }

private:
    std::bitset<8> bits_;
};

/// Whether the loss of a device takes the point away. The grid's power is the meter's, whatever the inverters do.
constexpr bool follows_link(Point point) { return point.is_perishable() && point != Point{"grid_power"}; }

class Device {
public:
    explicit Device(std::string serial) : serial_(std::move(serial)) {}

    /// Empty for the plant.
    [[nodiscard]] const std::string& serial() const { return serial_; }
    [[nodiscard]] bool is_plant() const { return serial_.empty(); }
    /// The plant passes for an inverter.
    [[nodiscard]] DeviceKind kind() const { return kind_; }
    /// In table order.
    [[nodiscard]] std::span<const Sample> samples() const { return samples_; }
    [[nodiscard]] const Sample* find(Point point) const {
        const std::size_t place = places_[point.row()];
        return place != 0 ? &samples_[place - 1] : nullptr;
    }
    [[nodiscard]] bool has(Point point) const { return find(point) != nullptr; }
    [[nodiscard]] const Value& value(Point point) const;
    [[nodiscard]] std::optional<Decimal> number(Point point) const { return number_in(value(point)); }
    [[nodiscard]] std::string text(Point point) const { return text_of(value(point)); }
    [[nodiscard]] Link link() const { return link_; }
    /// It is not known to be lost, only not heard from yet: the first seconds after a restart.
    [[nodiscard]] bool awaited() const { return awaited_; }
    /// Whether it says that it feeds the grid, which it may do at 0 W.
    [[nodiscard]] bool says_producing() const;
    [[nodiscard]] int pv_inputs() const;
    /// The Modbus unit id; 0 where there is none.
    [[nodiscard]] int unit() const { return unit_; }
    /// Present only where the power limit may be written.
    [[nodiscard]] const std::optional<LimitRequest>& limit() const { return limit_; }
    /// Present only for a plant whose export limit may be changed.
    [[nodiscard]] const std::optional<Decimal>& highest_export_limit() const { return highest_export_limit_; }
    /// The names of the events that are not over; for the plant, the names of the devices that have any.
    [[nodiscard]] const Names& problems() const { return problems_; }
    /// When the live points last said something new.
    [[nodiscard]] WallTime time() const { return time_; }
    /// Rises with every change, so that an output can keep what it has rendered.
    [[nodiscard]] std::uint64_t revision() const { return revision_; }

    /// Adds the point if it is new. It stays when its value goes, so documents keep their keys.
    void declare(Point point, bool seen = false);
    /// For a point whose source has left the plant.
    void withdraw(Point point);
    void set_kind(DeviceKind kind) { kind_ = kind; }
    void set(Point point, Value value, Instant time, Quality quality = Quality::good);
    void set_derived(Point point, Value value, Instant time);
    void set_link(Link link, const Now& now);
    void set_awaited(bool awaited);
    void set_unit(int unit);
    void set_limit(std::optional<LimitRequest> limit);
    void set_highest_export_limit(std::optional<Decimal> watts);
    void set_problems(Names problems);
    /// Marks the live points as fresh even where no value has changed.
    void stamp(const Now& now);
    Changes take_changes();

private:
    Sample& sample(Point point);
    void note_places();

    std::string serial_;
    DeviceKind kind_ = DeviceKind::inverter;
    std::vector<Sample> samples_;
    Link link_ = Link::lost;
    bool awaited_ = false;
    int unit_ = 0;
    std::optional<LimitRequest> limit_;
    std::optional<Decimal> highest_export_limit_;
    Names problems_;
    WallTime time_;
    std::uint64_t revision_ = 1;
    Changes changes_;
    std::array<std::uint16_t, point_table.size()> places_{}; ///< of each point in `samples_`, from 1; 0 if absent
};

} // namespace mapping
