// Where the values of one device lie, once its variant and its SunSpec models are known.
#pragma once

#include "protocols/profile/cell.hpp"

namespace protocols::profile {

struct Placed {
    Placed(Point named, const std::vector<Source>& found_at, const Map* of = nullptr, Origin from = {});

    Point point;
    const std::vector<Source>* sources;
    const Map* map;
    Origin origin;
    /// What must come in one reply, so that the value and all that it depends on are of one moment.
    std::optional<Range> span;
    bool negated = false;
    bool magnitude = false; ///< its maker sends this counter as a signed number

    /// Whether it is read again and again, or only when the device is greeted.
    [[nodiscard]] bool polled() const { return point.group() != mapping::Group::info && span; }
    [[nodiscard]] Value value(Lookup& lookup) const;
};

/// One inverter or meter. A SunSpec chain may hold several.
struct Part {
    std::optional<mapping::DeviceKind> kind{};
    std::vector<Placed> fields{};
    /// A model's ID and length, which show whether the chain has moved.
    std::vector<std::pair<Range, Bytes>> headers{};
    const Limit* limit = nullptr;
    Origin limit_origin{};

    [[nodiscard]] const Placed* find(Point point) const;
    [[nodiscard]] Value value(Point point, Lookup& lookup) const;
};

struct Layout {
    std::vector<Part> parts{};
    std::vector<std::string> warnings{};
    std::string misfit{};

    /// `export_positive` says which way the device counts a meter's power, where that is not as its maker's usual.
    void set_sign(bool export_positive);
};

/// The answer is final if `lookup` has missed nothing. Until then, a variant that is in doubt is left out.
Layout layout_of(const Profile& profile, Lookup& lookup);

/// Adds a map's fields and those of its variants that apply. An earlier map keeps the points that it has given.
void place(const Map& map, Origin origin, Lookup& lookup, Part& part, Layout& layout);

} // namespace protocols::profile
