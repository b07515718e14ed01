#include "tests/protocols/captures_addressed.hpp"

#include "mapping/core/text.hpp"

#include <algorithm>
#include <fstream>
#include <utility>

namespace tests::captures {

const std::vector<Row>& addressed_rows() {
    static const std::vector<Row> rows = [] {
        std::vector<Row> read;
        std::ifstream file{PVGATE_SOURCE_DIR "/tests/protocols/frames_addressed.tsv"};
        bool blank = false;
        for (std::string line; std::getline(file, line);) {
            const bool after_blank = std::exchange(blank, line.empty());
            if (const auto cells = mapping::split(line, '\t'); cells.size() == 5) {
                read.push_back({std::string{cells[0]}, cells[1] == "request", std::string{cells[2]},
                                std::string{cells[4]}, after_blank});
            }
        }
        return read;
    }();
    return rows;
}

bool is_addressed(std::string_view protocol) {
    return std::ranges::count(addressed_rows(), protocol, &Row::protocol) > 0;
}

std::vector<std::string_view> sound_frames_of(std::string_view protocol) {
    std::vector<std::string_view> frames;
    for (const Row& row : addressed_rows()) {
        const std::string_view hex = row.hex;
        const bool odd_kaco =
            protocol == "kaco" && (hex.starts_with("6E") || !hex.ends_with("0D") || hex.contains("0D 0A"));
        const bool lower_case = row.protocol == "solarmax" && hex.substr(hex.size() - 15).contains(" 6");
        if (row.protocol == protocol && !odd_kaco && !lower_case) {
            frames.push_back(hex);
        }
    }
    return frames;
}

} // namespace tests::captures
