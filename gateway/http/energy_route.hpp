// /api/energy, as JSON or CSV.
#pragma once

#include "gateway/http/stored_body.hpp"

namespace gateway {

/// `query` begins with its question mark, or is empty.
Response energy_response(Archive& archive, const mapping::Image& image, std::string_view query, bool csv);

} // namespace gateway
