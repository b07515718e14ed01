#include "protocols/drivers/kaco/lines.hpp"

#include "mapping/core/text.hpp"

namespace protocols::kaco {
namespace {

constexpr std::size_t standard_numbers = 9;

std::optional<std::int64_t> count_in(std::string_view word) {
    const bool digits = word.size() <= 12 && word.find_first_not_of("0123456789") == std::string_view::npos;
    return digits ? std::optional<std::int64_t>{mapping::parse_integer(word)} : std::nullopt;
}

std::optional<std::int64_t> minutes_in(std::string_view word) {
    const auto parts = mapping::split(word, ':');
    const auto hours = parts.size() == 2 && parts[1].size() == 2 ? count_in(parts[0]) : std::nullopt;
    const auto minutes = hours ? count_in(parts[1]) : std::nullopt;
    return hours && minutes && *minutes < 60 ? std::optional{*hours * 60 + *minutes} : std::nullopt;
}

/// One word for each point.
std::optional<Readings> read_words(std::span<const std::string_view> words, std::span<const Point> points) {
    Readings readings;
    for (std::size_t i = 0; i < points.size(); ++i) {
        std::string_view word = words[i];
        if (points[i] == Point{"cos_phi"} && std::string_view{"cio"}.contains(word.back())) {
            word.remove_suffix(1);
        }
        const auto number = Decimal::parse(word);
        if (!number) {
            return std::nullopt;
        }
        readings.push_back({points[i], points[i] == Point{"energy_today"} ? *number * Decimal{1, 3} : *number});
    }
    return readings;
}

std::vector<Point> generic_layout(std::size_t elements) {
    std::vector<Point> points;
    if (elements == 16 || elements == 17) {
        points = {"pv1_voltage", "pv1_current"};
    } else if (elements == 20 || elements == 23) {
        for (int index = 0; index < (elements == 20 ? 2 : 3); ++index) {
            const mapping::PvInput input{index};
            points.insert(points.end(), {input.voltage, input.current, input.power});
        }
    } else {
        return {};
    }
    points.insert(points.end(), {"ac_voltage_l1", "ac_current_l1", "ac_voltage_l2", "ac_current_l2", "ac_voltage_l3",
                                 "ac_current_l3", "dc_power", "ac_power"});
    if (elements == 17) {
        points.push_back("ac_frequency");
    }
    points.insert(points.end(), {"cos_phi", "temperature", "energy_today"});
    return points;
}

} // namespace

std::vector<std::string_view> words_in(std::string_view text) {
    auto words = mapping::split(text, ' ');
    std::erase(words, "");
    return words;
}

std::optional<std::size_t> place_of_sum(std::string_view text) {
    std::size_t place = 0;
    for (std::size_t number = 0; number < standard_numbers; ++number) {
        const std::size_t start = text.find_first_not_of(' ', place);
        place = text.find_first_not_of("0123456789.-", start);
        if (place == std::string_view::npos) {
            return text.size();
        }
        if (place == start || text[place] != ' ') {
            return std::nullopt;
        }
    }
    return place + 1;
}

std::optional<Measurements> standard_in(std::string_view text) {
    constexpr std::array<Point, standard_numbers - 1> points{"pv1_voltage",   "pv1_current",   "dc_power",
                                                             "ac_voltage_l1", "ac_current_l1", "ac_power",
                                                             "temperature",   "energy_today"};
    const std::size_t sum = place_of_sum(text).value_or(text.size());
    if (sum >= text.size()) {
        return std::nullopt;
    }
    const auto words = words_in(text.substr(0, sum));
    const auto status = count_in(words.front());
    const auto readings = read_words(std::span{words}.subspan(1), points);
    const auto tail = words_in(text.substr(sum + 1));
    if (!status || *status > 999 || !readings) {
        return std::nullopt;
    }
    return Measurements{static_cast<int>(*status), tail.empty() ? "" : std::string{tail.front()}, *readings,
                        tail.size() == 2 ? count_in(tail.back()) : std::nullopt};
}

std::optional<Measurements> generic_in(std::string_view text) {
    const auto words = words_in(text);
    // The CRC is no element.
    const auto points = generic_layout(words.size() - 1);
    if (points.empty() || count_in(words.front()) != std::ssize(words) - 1) {
        return std::nullopt;
    }
    const auto status = count_in(words[2]);
    const auto readings = read_words(std::span{words}.subspan(3), points);
    if (!status || *status > 999 || !readings) {
        return std::nullopt;
    }
    return Measurements{static_cast<int>(*status), std::string{words[1]}, *readings};
}

std::optional<Counters> counters_in(std::string_view text) {
    const auto words = words_in(text);
    std::vector<std::int64_t> numbers;
    for (const std::string_view word : words) {
        const auto number = numbers.size() < 4 ? count_in(word) : minutes_in(word);
        if (!number) {
            return std::nullopt;
        }
        numbers.push_back(*number);
    }
    if (numbers.size() != 7) {
        return std::nullopt;
    }
    return Counters{numbers[0], numbers[1], numbers[2], numbers[3], numbers[4], numbers[5], numbers[6]};
}

} // namespace protocols::kaco
