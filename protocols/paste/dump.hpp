// Dumps whose rows begin with an offset, as hexdump, xxd, od, Wireshark and tcpdump print them.
#pragma once

#include "protocols/paste/cells.hpp"

#include <optional>

namespace protocols::paste {

struct DumpRow {
    std::string_view offset; ///< its digits; empty if the line is no row
    std::string_view cells;
    bool repeats = false; ///< "*", which stands for more rows like the one before
};

/// Looks for the offset behind whatever a log has put in front. `width` is that of the last offset.
DumpRow row_in(std::string_view line, std::size_t width);

/// Follows a dump with one kind of cells.
class DumpReader {
public:
    explicit DumpReader(Cells cells) : cells_(cells) {}

    /// Only the next offset shows how a row ends and how often it repeats, so those bytes come with the next line.
    Bytes read(const DumpRow& row);

private:
    Bytes rest_of_last_row(std::string_view next_offset);
    /// From the last row to the next, in whichever radix that can be right.
    std::optional<std::size_t> distance_to(std::string_view next_offset);

    Cells cells_;
    std::string offset_;
    RowBytes last_;
    bool repeats_ = false;
    int radix_ = 0; ///< of the offsets; 0 until two have shown it
};

} // namespace protocols::paste
