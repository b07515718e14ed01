// Stored samples over HTTP, as JSON or CSV.
#pragma once

#include "gateway/http/exchange.hpp"
#include "gateway/store/archive.hpp"

namespace gateway {

/// `query` is empty or like "?serial=plant&from=1750000000&to=1750086400&step=300", in seconds.
/// Only a plant that is `metered` has the columns of meters in its CSV.
Response history_response(Archive& archive, std::string_view query, bool csv, bool metered);

} // namespace gateway
