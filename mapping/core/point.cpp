#include "mapping/core/point.hpp"

#include "mapping/core/text.hpp"

#include <algorithm>
#include <cctype>

namespace mapping {
namespace {

bool is_abbreviation(std::string_view word) {
    constexpr std::array<std::string_view, 8> known{"ac", "dc", "ct", "pv", "arm", "dsp", "mppt", "qu"};
    const bool numbered = word.size() <= 3 && std::isalpha(word.front()) != 0 && std::isdigit(word.back()) != 0;
    return numbered || std::ranges::count(known, word) != 0;
}

char upper(char c) { return static_cast<char>(std::toupper(c)); }

} // namespace

std::optional<Point> Point::find(std::string_view name) {
    const auto index = index_of(name);
    return index < point_table.size() ? std::optional{Point{Index{index}}} : std::nullopt;
}

std::vector<Point> Point::all() {
    std::vector<Point> points;
    points.reserve(point_table.size());
    for (std::size_t index = 0; index < point_table.size(); ++index) {
        points.push_back(Point{static_cast<Index>(index)});
    }
    return points;
}

std::vector<std::string> Point::names() {
    std::vector<std::string> names(point_table.size());
    std::ranges::transform(point_table, names.begin(), &PointInfo::name);
    return names;
}

std::string Point::title() const {
    std::vector<std::string> words;
    for (const auto word : split(name(), '_')) {
        auto& added = words.emplace_back(word);
        if (is_abbreviation(word)) {
            std::ranges::transform(added, added.begin(), upper);
        }
    }
    words.front().front() = upper(words.front().front());
    return join(words, " ");
}

std::string_view name_of(Group group) {
    constexpr std::array<std::string_view, 5> names{"status", "state", "info", "settings", "logs"};
    return names.at(static_cast<std::size_t>(group));
}

} // namespace mapping
