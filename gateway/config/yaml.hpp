// YAML as a tree of nodes, within limits on its size.
#pragma once

#include "gateway/config/node.hpp"

namespace gateway {

/// Every scalar stays text, so 010001 keeps its zeros. ${NAME} and ${NAME:-default} come from the environment.
Node parse_yaml(std::string_view bytes, const std::string& file);

} // namespace gateway
