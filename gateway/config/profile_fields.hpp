// The parts of a profile that name registers. Each reader throws UsageError.
#pragma once

#include "gateway/config/node.hpp"
#include "protocols/profile/profile.hpp"

namespace gateway {

/// `usual` with the node's `table`, `type`, `word_order` and `unavailable`.
protocols::profile::Cell read_cell_defaults(const Node& node, protocols::profile::Cell usual);
protocols::profile::Cell read_cell(const Node& node, const protocols::profile::Cell& usual);
protocols::profile::Condition read_condition(const Node& node, const protocols::profile::Cell& usual);
/// A map from points to where they are found.
std::vector<protocols::profile::Field> read_fields(const Node& registers, const protocols::profile::Cell& usual,
                                                   int largest_read);

/// The point that is the node's key.
mapping::Point read_point_key(const Node& node);
/// A value of the point, as a constant or a sample gives it.
mapping::Value read_point_value(const Node& node, mapping::Point point);

} // namespace gateway
