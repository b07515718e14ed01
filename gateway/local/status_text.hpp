// What `pvgate status` prints.
#pragma once

#include "gateway/http/status.hpp"

namespace gateway {

std::string status_text(const Status& status, const mapping::Image& image);

} // namespace gateway
