#include "protocols/wire/capture.hpp"

#include "mapping/core/text.hpp"
#include "protocols/wire/log_line.hpp"

#include <fmt/format.h>

namespace protocols {

std::string capture_line(mapping::WallTime time, bool sent, ByteView bytes) {
    return fmt::format("{} {} {}\n", mapping::rfc3339(time, true), sent ? '>' : '<', to_hex(bytes));
}

bool is_sent(std::string_view line) { return line.contains("Z > ") || line.starts_with('>'); }

Bytes hex_in(std::string_view line) { return LogLine{as_typed(line)}.hex(); }

std::vector<Stretch> stretches_in(std::string_view text) {
    std::vector<Stretch> stretches;
    std::size_t number = 0;
    for (const auto line : mapping::split(text, '\n')) {
        ++number;
        const Bytes bytes = hex_in(line);
        const bool sent = is_sent(line);
        if (bytes.empty()) {
            continue;
        }
        if (stretches.empty() || sent || stretches.back().sent) {
            stretches.push_back({number, sent, {}});
        }
        append(stretches.back().bytes, bytes);
    }
    return stretches;
}

} // namespace protocols
