#include "gateway/config/csv.hpp"
#include "gateway/config/keys.hpp"
#include "gateway/config/sections.hpp"
#include "gateway/config/text_file.hpp"
#include "mapping/core/text.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace gateway {
namespace {

using mapping::Decimal;
using mapping::Encoding;
using mapping::Tag;
using mapping::UserBlock;

constexpr std::size_t most_blocks = 1024;
constexpr int most_words = 125;

/// A tag with the node that its errors point to.
struct WrittenTag {
    Tag tag;
    const Node* node;
};

bool low_word_first(const Node& node, bool otherwise) {
    const Node* order = node.find("word_order");
    return order != nullptr ? read_low_first(*order) : otherwise;
}

std::optional<std::string> serial_in(const Node& node) {
    const Node* inverter = node.find("inverter");
    if (inverter == nullptr) {
        return std::nullopt;
    }
    return mapping::lower(inverter->text()) == "plant" ? "" : read_label(*inverter);
}

Encoding read_encoding(const Node& node, mapping::Point point) {
    const bool words = point.kind() == mapping::Kind::text || point.kind() == mapping::Kind::list;
    Node type = node.require("type");
    if (mapping::lower(type.text()) == "float") {
        type.scalar = "float32";
    }
    const auto encoding = static_cast<Encoding>(type.choice(mapping::encoding_names()));
    if (words && encoding != Encoding::string) {
        type.fail(fmt::format("{} is text, so its type must be string", point.name()));
    }
    return encoding;
}

Tag read_tag(const Node& node, bool block_low_first) {
    node.allow(keys::tag);
    static const auto names = mapping::Point::names();
    const auto point = mapping::Point::all().at(node.require("point").choice(names));
    const Encoding encoding = read_encoding(node, point);
    const bool string = encoding == Encoding::string;
    int words = mapping::words_of(encoding);
    if (const Node* length = string ? &node.require("length") : node.find("length")) {
        words = string ? length->integer(1, most_words) : length->integer(words, words);
    }
    Decimal scale{1};
    if (const Node* given = node.find("scale")) {
        scale = given->number().value_or(Decimal{});
        if (scale == Decimal{} || (string && scale != Decimal{1})) {
            given->expect(string ? "left out for a string" : "a number other than 0, with up to six decimals");
        }
    }
    Tag tag = mapping::point_tag(point, node.require("address").integer(0, 0x10000 - words), encoding, words, scale);
    tag.low_word_first = low_word_first(node, block_low_first);
    tag.serial = serial_in(node);
    return tag;
}

Node read_rows(const Node& block, const Base& base) {
    const Node* csv = block.find("csv");
    if (csv == nullptr) {
        return block.require("registers");
    }
    if (block.find("registers") != nullptr) {
        csv->fail("give either registers or csv, not both");
    }
    const auto path = read_path(*csv, base);
    if (std::error_code error; !std::filesystem::is_regular_file(path, error)) {
        csv->fail(fmt::format("there is no file {}", mapping::printable(path.string())));
    }
    return parse_csv(read_file(path), path.string(), keys::tag);
}

UserBlock read_block(const Node& node, const Base& base) {
    node.allow(keys::block);
    const Node* name = node.find("name");
    const Node* unit = node.find("unit");
    UserBlock user{mapping::Block{.name = name != nullptr ? read_label(*name) : node.path},
                   unit != nullptr ? unit->integer(1, mapping::highest_unit) : 0, serial_in(node)};
    const Node rows = read_rows(node, base);
    std::vector<WrittenTag> placed;
    for (const Node& row : rows.items()) {
        placed.push_back({read_tag(row, low_word_first(node, false)), &row});
    }
    if (placed.empty()) {
        rows.fail("the block has no registers");
    }
    std::ranges::stable_sort(placed, {}, [](const WrittenTag& entry) { return entry.tag.address; });
    auto& tags = user.block.tags;
    for (auto& [tag, row] : placed) {
        if (!tags.empty() && tag.address < tags.back().end()) {
            row->fail(fmt::format("{} at {} overlaps {}, which takes {} to {}; the next free address is {}", tag.name,
                                  tag.address, tags.back().name, tags.back().address, tags.back().end() - 1,
                                  tags.back().end()));
        }
        tag.serial = tag.serial ? tag.serial : user.serial;
        tags.push_back(std::move(tag));
    }
    return user;
}

bool share_a_unit(const UserBlock& a, const UserBlock& b) {
    if (a.unit != 0 || b.unit != 0) {
        return a.unit == b.unit;
    }
    return a.serial && b.serial ? a.serial == b.serial : a.serial != "" && b.serial != "";
}

void refuse_overlap(const Node& node, const mapping::Block& block, std::string_view other, int begin, int end) {
    if (block.begin() < end && begin < block.end()) {
        node.fail(fmt::format("the block takes {} to {}, which overlaps {} at {} to {}; move it, or give it a unit of "
                              "its own with \"unit:\"",
                              block.begin(), block.end() - 1, other, begin, end - 1));
    }
}

} // namespace

std::vector<UserBlock> read_blocks(const Node& list, const Base& base) {
    if (list.items().size() > most_blocks) {
        list.fail(fmt::format("more than the limit of {} blocks", most_blocks));
    }
    std::vector<UserBlock> blocks;
    for (const Node& node : list.items()) {
        UserBlock user = read_block(node, base);
        if (user.unit == 0) {
            refuse_overlap(node, user.block, "the built-in points", 0, mapping::native_end);
            refuse_overlap(node, user.block, "SunSpec", mapping::sunspec_start, mapping::sunspec_end);
        }
        for (const UserBlock& other : blocks) {
            if (share_a_unit(user, other)) {
                refuse_overlap(node, user.block, other.block.name, other.block.begin(), other.block.end());
            }
        }
        blocks.push_back(std::move(user));
    }
    return blocks;
}

} // namespace gateway
