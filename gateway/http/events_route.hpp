// /api/events.
#pragma once

#include "gateway/http/stored_body.hpp"

namespace gateway {

/// `query` begins with its question mark, or is empty.
Response events_response(Archive& archive, std::string_view query);

} // namespace gateway
