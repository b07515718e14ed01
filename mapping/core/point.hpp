// A handle to one row of the point table.
#pragma once

#include "mapping/core/point_table.hpp"

#include <compare>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace mapping {

class Point {
public:
    /// Implicit, so that a table row reads {"ac_power", ...}. A name that is not in the table does not compile.
    consteval Point(const char* name) : index_(index_of(name)) {
        if (index_ == point_table.size()) {
            throw std::invalid_argument("no such point");
        }
    }

    static std::optional<Point> find(std::string_view name);
    static std::vector<Point> all();
    static std::vector<std::string> names();

    /// Its position in the table, which may differ between releases.
    [[nodiscard]] constexpr std::size_t row() const { return index_; }
    [[nodiscard]] constexpr const PointInfo& info() const { return point_table[index_]; }
    [[nodiscard]] constexpr std::string_view name() const { return info().name; }
    [[nodiscard]] constexpr const Quantity& quantity() const { return *info().quantity; }
    [[nodiscard]] constexpr Kind kind() const { return quantity().kind; }
    [[nodiscard]] constexpr Group group() const { return info().group; }
    [[nodiscard]] constexpr bool is_counter() const { return kind() == Kind::lifetime || kind() == Kind::daily; }
    /// True of what is only known while the inverter answers.
    [[nodiscard]] constexpr bool is_perishable() const {
        return group() == Group::live && !is_counter() && info().address >= first_perishable_address;
    }
    /// The point `rows` further down the table; a run such as the months of a log is addressed this way.
    [[nodiscard]] constexpr Point after(int rows) const {
        return Point{Index{static_cast<std::uint16_t>(index_ + rows)}};
    }
    /// The name for people: "AC voltage L1".
    [[nodiscard]] std::string title() const;

    friend constexpr auto operator<=>(Point, Point) = default;

private:
    static constexpr std::uint16_t first_perishable_address = 200;
    enum class Index : std::uint16_t {};
    constexpr explicit Point(Index index) : index_(static_cast<std::uint16_t>(index)) {}

    static constexpr std::uint16_t index_of(std::string_view name) {
        std::uint16_t index = 0;
        while (index < point_table.size() && point_table[index].name != name) {
            ++index;
        }
        return index;
    }

    std::uint16_t index_;
};

/// The points of one PV input, counted from 0.
struct PvInput {
    static constexpr int most = 9;
    constexpr explicit PvInput(int index)
        : voltage(Point{"pv1_voltage"}.after(3 * index)), current(voltage.after(1)), power(voltage.after(2)) {}
    Point voltage;
    Point current;
    Point power;
};

std::string_view name_of(Group group);

} // namespace mapping
