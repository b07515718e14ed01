// The layouts of KACO's replies: standard, generic and counters.
#pragma once

#include "protocols/contract/driver.hpp"

namespace protocols::kaco {

std::vector<std::string_view> words_in(std::string_view text);

struct Measurements {
    int status = 0;
    std::string type;
    Readings readings;
    std::optional<std::int64_t> total_kwh{}; ///< an old XP's
};

/// Where the byte of the sum stands in the text of a standard reply, which has nine numbers before it. The size of the
/// text if it ends too soon to tell, and nothing if it is no such reply.
std::optional<std::size_t> place_of_sum(std::string_view text);
/// Its sum covers neither the type nor the total.
std::optional<Measurements> standard_in(std::string_view text);
/// Nothing for a number of elements that no layout has.
std::optional<Measurements> generic_in(std::string_view text);

struct Counters {
    std::int64_t peak_watts;
    std::int64_t today_wh;
    std::int64_t second_total;
    std::int64_t total; ///< in steps that depend on the model
    std::int64_t minutes_today;
    std::int64_t second_minutes;
    std::int64_t minutes;
};
std::optional<Counters> counters_in(std::string_view text);

} // namespace protocols::kaco
