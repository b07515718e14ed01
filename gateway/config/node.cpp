#include "gateway/config/node.hpp"

#include "mapping/core/text.hpp"

#include <algorithm>
#include <array>
#include <fmt/format.h>

namespace gateway {
namespace {

using mapping::Decimal;
using Unit = std::pair<std::string_view, Decimal>;

constexpr std::array<std::string_view, 3> yes_words{"true", "yes", "on"};
constexpr std::array<std::string_view, 3> no_words{"false", "no", "off"};

std::string name_of(const Node& node) { return node.path.empty() ? "the top level" : node.path; }
std::string key_of(const Node& node) { return mapping::lower(node.key); }

std::string words_for(mapping::Duration duration) {
    const auto seconds = mapping::whole_seconds(duration);
    if (seconds >= 2LL * 86400) {
        return fmt::format("{}d", seconds / 86400);
    }
    return seconds >= 3600 ? fmt::format("{}h", seconds / 3600) : fmt::format("{}s", mapping::to_seconds(duration));
}

/// A number with one of `units`, each given with its factor.
Decimal amount(const Node& node, std::span<const Unit> units, const std::string& wanted) {
    const std::string all = mapping::lower(mapping::trim(node.text()));
    const auto split = std::min(all.find_first_not_of("0123456789.,-+"), all.size());
    const auto number = Decimal::parse(all.substr(0, split));
    const auto unit = std::ranges::find(units, mapping::trim(std::string_view{all}.substr(split)), &Unit::first);
    if (!number || unit == units.end()) {
        node.expect(wanted);
    }
    return *number * unit->second;
}

/// What other programs call a key is nearer to it than any spelling.
std::string suggestion_for(const std::string& word, std::span<const std::string> keys) {
    constexpr auto synonyms = std::to_array<std::pair<std::string_view, std::string_view>>({
        {"host hostname address ip port bind", "listen"},
        {"host hostname broker server address ip port uri", "url"},
        {"device dev serial_port tty path host url", "port"},
        {"user login", "username"},
        {"pass passwd pwd", "password"},
        {"topic base_topic topic_prefix", "prefix"},
        {"baudrate baud_rate speed", "baud"},
        {"slave slave_id unit unit_id id", "address"},
        {"scan_interval poll_interval update_interval period", "interval"},
    });
    for (const auto& [others, ours] : synonyms) {
        if (std::ranges::count(mapping::split(others, ' '), mapping::lower(word)) != 0 &&
            std::ranges::count(keys, ours) != 0) {
            return fmt::format("; did you mean \"{}\"?{}", ours,
                               ours == "url" ? " It holds the host and the port, as in mqtt://host:1883" : "");
        }
    }
    return mapping::suggestion(word, keys);
}

} // namespace

void Node::expect(const std::string& wanted) const {
    fail(fmt::format("{} must be {}{}", name_of(*this), wanted,
                     kind == Kind::scalar ? ", not " + mapping::quote(scalar) : ""));
}

std::span<const Node> Node::members() const {
    if (kind != Kind::map && kind != Kind::empty) {
        // The text is not quoted: a line that lacks its space may be a password's.
        fail(name_of(*this) + " must hold lines of the form \"key: value\", with a space after the colon");
    }
    return children;
}

std::span<const Node> Node::items() const {
    if (kind == Kind::map) {
        expect("a list; start each entry with \"- \"");
    }
    return kind == Kind::scalar ? std::span<const Node>{this, 1} : std::span{children};
}

void Node::allow(std::span<const std::string> keys) const {
    for (const Node& member : members()) {
        if (std::ranges::count(keys, key_of(member)) == 0) {
            member.fail(fmt::format("unknown key {}{}{}", mapping::quote(member.key.substr(0, member.key.find(':'))),
                                    path.empty() ? "" : " in " + path,
                                    member.key.contains(':') ? "; put a space after the colon"
                                                             : suggestion_for(member.key, keys)));
        }
    }
}

const Node* Node::find(std::string_view name) const {
    const auto all = members();
    const auto found = std::ranges::find(all, name, key_of);
    return found == all.end() || found->kind == Kind::empty ? nullptr : &*found;
}

const Node* Node::guard(std::string_view name, std::string_view advice) const {
    const auto all = members();
    const auto found = std::ranges::find(all, name, key_of);
    if (found != all.end() && (found->kind == Kind::empty || (found->kind == Kind::scalar && found->scalar.empty()))) {
        found->fail(fmt::format("{} is empty; {}", found->path, advice));
    }
    return find(name);
}

const Node& Node::require(std::string_view name) const {
    const Node* found = find(name);
    if (found == nullptr) {
        fail(fmt::format("{} needs \"{}\"", name_of(*this), name));
    }
    return *found;
}

Node Node::section(std::string_view name) const {
    const Node* found = find(name);
    return found != nullptr ? *found : Node{.place = place, .path = std::string{name}};
}

Node& Node::entry(const std::string& name) {
    const auto all = members();
    if (const auto found = std::ranges::find(all, name, key_of); found != all.end()) {
        return children.at(static_cast<std::size_t>(found - all.begin()));
    }
    kind = Kind::map;
    children.push_back({.place = place, .path = path.empty() ? name : path + "." + name, .key = name});
    return children.back();
}

std::string Node::canonical() const {
    std::vector<std::string> parts(children.size());
    std::ranges::transform(children, parts.begin(), &Node::canonical);
    if (kind == Kind::map) {
        std::ranges::sort(parts);
    }
    return fmt::format("{}={}:{}[{}]", key, scalar.size(), scalar, mapping::join(parts, ","));
}

const std::string& Node::text() const {
    if (kind != Kind::scalar) {
        expect("a single value");
    }
    return scalar;
}

bool Node::is_off() const { return kind == Kind::scalar && std::ranges::count(no_words, mapping::lower(scalar)) != 0; }

bool Node::flag() const {
    if (text() == "0" || text() == "1") {
        return text() == "1";
    }
    if (!is_off() && std::ranges::count(yes_words, mapping::lower(text())) == 0) {
        expect("true or false");
    }
    return !is_off();
}

std::optional<Decimal> Node::number() const {
    const std::string all = mapping::lower(mapping::trim(text()));
    if (all.starts_with("0x")) {
        const auto whole = mapping::parse_integer(all.substr(2), 16).value_or(-1);
        return whole >= 0 && whole <= 0xFFFF'FFFF ? std::optional{Decimal{whole}} : std::nullopt;
    }
    const auto mark = all.find_first_of(".,");
    if (mark <= 3 && !all.starts_with('0') && all.substr(mark + 1) == "000") {
        fail(fmt::format("{} is {}, which is a thousand times more in some countries; write it with no separator", path,
                         mapping::quote(scalar)));
    }
    // Spreadsheets write 1E-06 and 3E+03.
    const auto e = std::min(all.find('e'), all.size());
    const auto mantissa = Decimal::parse(all.substr(0, e));
    const auto exponent = e == all.size() ? 0 : Decimal::parse(all.substr(e + 1)).value_or(Decimal{99}).to_integer();
    if (!mantissa || std::abs(exponent) > Decimal::max_decimals) {
        return std::nullopt;
    }
    const int shift = static_cast<int>(exponent);
    const Decimal scaled = *mantissa * Decimal{1, -shift};
    return scaled * Decimal{1, shift} == *mantissa ? std::optional{scaled} : std::nullopt;
}

int Node::integer(int lowest, int highest) const {
    const auto value = number();
    if (!value || *value < Decimal{lowest} || *value > Decimal{highest} || value->rounded(0) != *value) {
        expect(lowest == highest ? std::to_string(lowest)
                                 : fmt::format("a whole number from {} to {}", lowest, highest));
    }
    return static_cast<int>(value->to_integer());
}

mapping::Duration Node::duration(mapping::Duration shortest, mapping::Duration longest) const {
    static constexpr auto units = std::to_array<Unit>({{"ms", Decimal{1, 3}},
                                                       {"", Decimal{1}},
                                                       {"s", Decimal{1}},
                                                       {"sec", Decimal{1}},
                                                       {"seconds", Decimal{1}},
                                                       {"m", Decimal{60}},
                                                       {"min", Decimal{60}},
                                                       {"minutes", Decimal{60}},
                                                       {"h", Decimal{3600}},
                                                       {"hours", Decimal{3600}},
                                                       {"d", Decimal{86400}},
                                                       {"days", Decimal{86400}}});
    const auto wanted =
        fmt::format("a time from {} to {} (in ms, s, min, h or d)", words_for(shortest), words_for(longest));
    const Decimal seconds = amount(*this, units, wanted);
    if (seconds.to_double() < mapping::to_seconds(shortest) || seconds.to_double() > mapping::to_seconds(longest)) {
        expect(wanted);
    }
    return std::chrono::microseconds{seconds.millionths()};
}

Decimal Node::watts(Decimal least) const {
    static constexpr auto units =
        std::to_array<Unit>({{"", Decimal{1}}, {"w", Decimal{1}}, {"kw", Decimal{1000}}, {"mw", Decimal{1'000'000}}});
    const std::string wanted =
        fmt::format("a power from {} W to 100 MW with no thousands separator, such as 12500 or 12.5 kW", least.str());
    const Decimal power = amount(*this, units, wanted);
    // A small fraction is "12.500", meant as twelve and a half thousand.
    if (power < least || power > Decimal{100'000'000} || (least == Decimal{} && power != power.rounded(0))) {
        expect(wanted);
    }
    return power;
}

std::size_t Node::choice(std::span<const std::string> choices) const {
    const auto found = std::ranges::find(choices, mapping::lower(mapping::trim(text())));
    // The number that is spelled most alike is no better a guess than any other.
    if (found == choices.end() && Decimal::parse(scalar) && Decimal::parse(choices.front())) {
        expect("one of " + mapping::join(choices, ", "));
    }
    if (found == choices.end()) {
        fail(fmt::format("{} cannot be {}{}", path, mapping::quote(scalar), mapping::suggestion(scalar, choices)));
    }
    return static_cast<std::size_t>(found - choices.begin());
}

} // namespace gateway
