#include "gateway/config/profile_fields.hpp"

#include "gateway/config/fields.hpp"
#include "gateway/config/profile_keys.hpp"
#include "mapping/core/text.hpp"
#include "protocols/profile/layout.hpp"
#include "protocols/wire/modbus_frame.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <utility>

namespace gateway {
namespace {

using namespace protocols::profile;
using mapping::Kind;

constexpr int highest_register = 0xFFFF;
constexpr int most_bit_words = 16;
/// In the order of Type, with 0 registers where `length` gives them.
const keys::Keys type_names{"uint16", "int16",   "uint32", "int32",  "uint64",
                            "int64",  "float32", "acc32",  "string", "bits"};
constexpr std::array<int, 10> type_words{1, 1, 2, 2, 4, 4, 2, 2, 0, 0};

keys::Keys with_cell_keys(keys::Keys more) {
    more.insert(more.end(), keys::cell.begin(), keys::cell.end());
    return more;
}

Decimal read_number(const Node& node) {
    const auto number = node.number();
    if (!number) {
        node.expect("a number with at most six decimals");
    }
    return *number;
}

Decimal read_factor(const Node& node) {
    if (read_number(node) == Decimal{}) {
        node.expect("a number other than 0");
    }
    return read_number(node);
}

/// "5" or "0x300..0x3FF"
Interval read_interval(const Node& node, const std::string& text) {
    const auto dots = text.find("..");
    const auto end = [&](const std::string& part) {
        return Node{.kind = Node::Kind::scalar, .place = node.place, .path = node.path, .scalar = part}.number();
    };
    const auto lowest = end(text.substr(0, dots));
    const auto highest = dots == std::string::npos ? lowest : end(text.substr(dots + 2));
    if (!lowest || !highest || *highest < *lowest) {
        node.fail(fmt::format("{} in {} is neither a number nor a rising range such as 80..300", mapping::quote(text),
                              node.path));
    }
    return {*lowest, *highest};
}

void read_unavailable(const Node& list, Cell& cell) {
    cell.unavailable.clear();
    cell.unavailable_extreme = false;
    for (const Node& item : list.items()) {
        const auto number = item.number();
        if (mapping::lower(item.text()) == "extreme") {
            cell.unavailable_extreme = true;
        } else if (!number || *number < Decimal{} || number->rounded(0) != *number) {
            item.expect("\"extreme\", or what the registers hold as an unsigned number, such as 0x8000");
        } else {
            cell.unavailable.push_back(static_cast<std::uint64_t>(number->to_integer()));
        }
    }
}

void read_arithmetic(const Node& node, Cell& cell) {
    const bool number = cell.type != Type::string && cell.type != Type::bits;
    for (const std::string_view key : {"mask", "scale", "divide", "offset", "scale_factor"}) {
        if (const Node* given = node.find(key); given != nullptr && !number) {
            given->fail(fmt::format("{} is for numbers, and this is of type {}", key,
                                    type_names.at(std::to_underlying(cell.type))));
        }
    }
    if (const Node* mask = node.find("mask")) {
        const Decimal bits = read_factor(*mask);
        if ((cell.type != Type::uint16 && cell.type != Type::uint32) || bits < Decimal{1} ||
            bits >= Decimal{std::int64_t{1} << (16 * cell.range.count)}) {
            mask->expect("some of the bits of a uint16 or a uint32, such as 0x00FF");
        }
        cell.mask = static_cast<std::uint64_t>(bits.to_integer());
    }
    if (const Node* scale = node.find("scale")) {
        cell.scale = read_factor(*scale);
    }
    if (const Node* divide = node.find("divide")) {
        cell.divide = read_factor(*divide);
    }
    if (const Node* offset = node.find("offset")) {
        cell.offset = read_number(*offset);
    }
    if (const Node* factor = node.find("scale_factor")) {
        cell.scale_factor = factor->integer(0, highest_register);
    }
}

Condition read_test(const Node& node, const Cell& usual) {
    Condition test{.kind = Condition::Kind::test, .cell = read_cell(node, usual)};
    const bool text = test.cell.type == Type::string;
    if (const Node* wrong = node.find(text ? "is" : "matches")) {
        wrong->fail("\"is\" tests a number, and \"matches\" a string");
    }
    if (test.cell.type == Type::bits) {
        node.fail("a condition tests bits as a uint16 with a mask");
    }
    const Node wanted = node.section(text ? "matches" : "is");
    for (const Node& item : wanted.items()) {
        text ? void(test.patterns.push_back(item.text())) : test.numbers.push_back(read_interval(item, item.text()));
    }
    return test;
}

std::string read_name(const Node& node, Point point) {
    if (point.kind() == Kind::list) {
        return read_identifier(node);
    }
    return mapping::text_of(read_point_value(node, point));
}

void read_names(const Node& node, Point point, Source& source) {
    const Node* names = node.find("names");
    const Node* bits = node.find("bits");
    source.by_bit = point.kind() == Kind::list && names == nullptr;
    if (bits != nullptr && !source.by_bit) {
        bits->fail("\"bits\" is for faults, in place of \"names\"");
    }
    if (const Node* first = node.find("first_bit")) {
        source.first_bit = first->integer(0, 1000);
    }
    const Node* table = names != nullptr ? names : bits;
    for (const Node& member : table != nullptr ? table->members() : std::span<const Node>{}) {
        source.names.emplace_back(read_interval(member, member.key), read_name(member, point));
    }
    const Type type = source.cell.type;
    if (point.kind() == Kind::choice && names == nullptr) {
        node.fail(fmt::format("{} needs \"names\", such as {{0: standby, 1: producing}}", node.path));
    }
    if ((type == Type::string && (point.kind() != Kind::text || names != nullptr)) ||
        (type == Type::bits && !source.by_bit) || (type == Type::float32 && source.by_bit)) {
        node.fail(
            fmt::format("{} cannot be read from the type {}", point.name(), type_names.at(std::to_underlying(type))));
    }
}

Source read_source(const Node& given, Point point, const Cell& usual) {
    Node node = given;
    if (given.kind == Node::Kind::scalar) {
        node = {.place = given.place, .path = given.path};
        node.entry("address") = given;
        node.children.back().key = "address";
    }
    node.allow(with_cell_keys(keys::source));
    Source source;
    if (const Node* when = node.find("when")) {
        source.when = read_condition(*when, usual);
    }
    if (const Node* value = node.find("value")) {
        node.allow(keys::Keys{"value", "when"});
        source.constant = read_point_value(*value, point);
        return source;
    }
    source.cell = read_cell(node, usual);
    source.alone = node.find("alone") != nullptr && node.find("alone")->flag();
    read_names(node, point, source);
    return source;
}

/// A value is made of one reply, so that it never mixes two moments.
void check_reach(const Node& node, const Field& field, int largest_read) {
    std::vector<Range> ranges;
    for (const Source& source : field.sources) {
        add_ranges(source.when, {}, ranges);
        if (!is_known(source.constant)) {
            ranges.push_back(source.cell.range);
        }
    }
    const Placed placed{field.point, field.sources};
    if (placed.polled() && std::ranges::count(ranges, ranges.front().table, &Range::table) != std::ssize(ranges)) {
        node.fail(fmt::format("{} takes registers from both tables, which no one read can bring; use \"variants\"",
                              node.path));
    }
    if (placed.polled()) {
        ranges.push_back(*placed.span);
    }
    for (const Range& range : ranges) {
        if (range.count > largest_read) {
            node.fail(
                fmt::format("{} needs {} in one read, but largest_read is {}", node.path, range.text(), largest_read));
        }
    }
}

} // namespace

Cell read_cell_defaults(const Node& node, Cell usual) {
    if (const Node* table = node.find("table")) {
        usual.range.table = table->choice(keys::Keys{"holding", "input"}) == 0 ? Table::holding : Table::input;
    }
    if (const Node* type = node.find("type")) {
        usual.type = static_cast<Type>(type->choice(type_names));
    }
    if (const Node* order = node.find("word_order")) {
        usual.low_first = read_low_first(*order);
    }
    if (const Node* unavailable = node.find("unavailable")) {
        read_unavailable(*unavailable, usual);
    }
    return usual;
}

Cell read_cell(const Node& node, const Cell& usual) {
    Cell cell = read_cell_defaults(node, usual);
    const int words = type_words.at(std::to_underlying(cell.type));
    const int most = cell.type == Type::bits ? most_bit_words : protocols::rtu::most_registers;
    const Node* length = words == 0 ? &node.require("length") : node.find("length");
    cell.range.count = length == nullptr ? words
                       : words == 0      ? length->integer(1, most)
                                         : length->integer(words, words);
    cell.range.start = node.require("address").integer(0, highest_register + 1 - cell.range.count);
    if (const Node* order = node.find("byte_order")) {
        cell.swap_bytes = read_low_first(*order);
    }
    read_arithmetic(node, cell);
    return cell;
}

Condition read_condition(const Node& node, const Cell& usual) {
    const Node* list = &node;
    Condition group;
    if (node.kind != Node::Kind::list) {
        node.allow(with_cell_keys(keys::condition));
        using enum Condition::Kind;
        list = nullptr;
        for (const auto& [key, kind] : {std::pair{"all", all}, {"any", any}, {"none", none}}) {
            if (const Node* found = node.find(key)) {
                node.allow(keys::Keys{key});
                list = found;
                group.kind = kind;
            }
        }
    }
    if (list == nullptr) {
        return read_test(node, usual);
    }
    for (const Node& item : list->kind == Node::Kind::map ? std::span{list, 1} : list->items()) {
        group.parts.push_back(read_condition(item, usual));
    }
    if (group.parts.empty()) {
        list->expect("at least one condition");
    }
    return group;
}

Point read_point_key(const Node& node) {
    const auto point = Point::find(mapping::lower(node.key));
    if (!point) {
        node.fail(
            fmt::format("unknown point {}{}", mapping::quote(node.key), mapping::suggestion(node.key, Point::names())));
    }
    constexpr auto own =
        std::to_array<Point>({"link", "inverters", "inverters_online", "inverters_lost", "power_complete", "grid_power",
                              "load_power", "name", "protocol", "bus", "bus_address", "role"});
    if (point->group() == mapping::Group::status || std::ranges::count(own, *point) != 0) {
        node.fail(fmt::format("{} is pvgate's own, and is not read from a device", point->name()));
    }
    return *point;
}

Value read_point_value(const Node& node, Point point) {
    switch (point.kind()) {
    case Kind::choice: {
        const keys::Keys states{choices_of(point).begin(), choices_of(point).end()};
        return states.at(node.choice(states));
    }
    case Kind::list: {
        mapping::Names names(node.items().size());
        std::ranges::transform(node.items(), names.begin(), read_identifier);
        return names;
    }
    case Kind::text:
        if (mapping::printable(read_label(node)) != node.text()) {
            node.expect("plain ASCII text, since it is served in registers");
        }
        return node.text();
    default:
        return read_number(node);
    }
}

std::vector<Field> read_fields(const Node& registers, const Cell& usual, int largest_read) {
    std::vector<Field> fields;
    for (const Node& node : registers.members()) {
        Field field{read_point_key(node), {}};
        if (!node.is_off()) {
            for (const Node& item : node.kind == Node::Kind::list ? node.items() : std::span{&node, 1}) {
                field.sources.push_back(read_source(item, field.point, usual));
            }
            check_reach(node, field, largest_read);
        }
        fields.push_back(std::move(field));
    }
    return fields;
}

} // namespace gateway
