// YAML as a tree of nodes, within limits on its size.
#pragma once

#include "gateway/config/node.hpp"
#include "gateway/config/variables.hpp"

namespace gateway {

/// Every scalar stays text, so 010001 keeps its zeros. ${NAME} and ${NAME:-default} come from `variables`.
Node parse_yaml(std::string_view bytes, const std::string& file, const Variables& variables = {});

} // namespace gateway
