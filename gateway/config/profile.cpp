#include "gateway/config/profile.hpp"

#include "gateway/config/ports.hpp"
#include "gateway/config/profile_fields.hpp"
#include "gateway/config/profile_keys.hpp"
#include "gateway/config/text_file.hpp"
#include "gateway/config/yaml.hpp"
#include "mapping/core/text.hpp"
#include "protocols/profile/built_in.hpp"
#include "protocols/profile/overheard.hpp"
#include "protocols/wire/modbus_frame.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace gateway {
namespace {

using namespace std::chrono_literals;
using namespace protocols::profile;

constexpr std::size_t most_variants = 64;
constexpr std::size_t most_models = 64;
constexpr std::size_t most_frames = 1000;

int integer_or(const Node& section, std::string_view key, int lowest, int highest, int otherwise) {
    const Node* node = section.find(key);
    return node != nullptr ? node->integer(lowest, highest) : otherwise;
}

Duration duration_or(const Node& section, std::string_view key, Duration shortest, Duration longest,
                     Duration otherwise) {
    const Node* node = section.find(key);
    return node != nullptr ? node->duration(shortest, longest) : otherwise;
}

std::string sentence_in(const Node& section, std::string_view key) {
    const Node* node = section.find(key);
    return node != nullptr ? mapping::readable(mapping::trim(node->text())) : "";
}

std::span<const Node> entries_of(const Node& section, std::string_view key, std::size_t most) {
    const Node* list = section.find(key);
    if (list != nullptr && list->items().size() > most) {
        list->fail(fmt::format("more than the limit of {} {}", most, key));
    }
    return list != nullptr ? list->items() : std::span<const Node>{};
}

Limit read_limit(const Node& node, Cell usual) {
    node.allow(keys::limit);
    usual.range.table = Table::holding;
    usual.type = Type::uint16;
    const Node& percent = node.require("percent");
    percent.allow(keys::cell);
    Limit limit{read_cell(percent, usual)};
    const Cell& cell = limit.percent;
    if (cell.range.table != Table::holding || (cell.type != Type::uint16 && cell.type != Type::int16) ||
        cell.mask != Cell{}.mask || cell.offset != Decimal{}) {
        percent.fail("a limit is one whole holding register, with no mask or offset");
    }
    if (const Node* write = node.find("write")) {
        limit.write = static_cast<Limit::Write>(write->choice(keys::Keys{"single", "multiple", "sunspec"}));
    }
    if (const Node* when = node.find("volatile"); when != nullptr && when->kind != Node::Kind::scalar) {
        limit.volatile_when = read_condition(*when, usual);
    } else if (when != nullptr && when->flag()) {
        limit.volatile_when = Condition{};
    }
    return limit;
}

Map read_map(const Node& node, const Cell& usual, int largest_read) {
    Map map;
    if (const Node* kind = node.find("kind")) {
        const keys::Keys kinds{mapping::device_kind_names.begin(), mapping::device_kind_names.end()};
        map.kind = static_cast<mapping::DeviceKind>(kind->choice(kinds));
    }
    map.fields = read_fields(node.section("registers"), usual, largest_read);
    for (const Node& item : entries_of(node, "variants", most_variants)) {
        item.allow(keys::variant);
        map.variants.push_back({read_condition(item.require("when"), usual),
                                read_fields(item.section("registers"), usual, largest_read),
                                sentence_in(item, "warning"), sentence_in(item, "misfit")});
    }
    if (const Node* inputs = node.find("pv_inputs")) {
        inputs->allow(keys::cell);
        map.pv_inputs = read_cell(*inputs, usual);
    }
    if (const Node* condition = node.find("not_ready")) {
        map.not_ready = read_condition(*condition, usual);
    }
    if (const Node* limit = node.find("limit")) {
        map.limit = read_limit(*limit, usual);
    }
    return map;
}

Map read_model(const Node& node, const Cell& usual, int largest_read) {
    node.allow(keys::model);
    Map model = read_map(node, read_cell_defaults(node, usual), largest_read);
    for (const Node& id : node.require("ids").items()) {
        model.ids.push_back(id.integer(1, 0xFFFE));
    }
    model.length = integer_or(node, "length", 1, 0xFFFF, 0);
    model.module_start = integer_or(node, "module_start", 2, 1000, 0);
    model.module_length = integer_or(node, "module_length", 1, 1000, 0);
    const auto of_first_input = [](const Field& field) {
        return field.point >= Point{"pv1_voltage"} && field.point <= Point{"pv1_power"};
    };
    if (model.module_length > 0 && (!std::ranges::all_of(model.fields, of_first_input) || !model.variants.empty())) {
        node.fail("a model with modules has only pv1_voltage, pv1_current and pv1_power, and no variants");
    }
    return model;
}

protocols::Bytes read_frame(const Node& node) {
    std::string digits = node.text();
    std::erase_if(digits, [](char c) { return c == ' ' || c == '\n'; });
    protocols::Bytes bytes;
    for (std::size_t at = 0; at < digits.size(); at += 2) {
        const auto byte = at + 1 < digits.size() ? mapping::parse_integer(digits.substr(at, 2), 16) : std::nullopt;
        if (byte.value_or(-1) < 0) {
            node.expect("a frame in hex, such as 01 04 00 00 00 02 71 CB");
        }
        bytes.push_back(static_cast<std::uint8_t>(*byte));
    }
    return bytes;
}

Sample read_sample(const Node& node) {
    node.allow(keys::sample);
    Sample sample{node.place, {}, {}};
    for (const Node& frame : node.require("frames").items()) {
        sample.frames.push_back(read_frame(frame));
    }
    const Node values = node.section("values");
    for (const Node& value : values.members()) {
        const Point point = read_point_key(value);
        sample.values.push_back({point, value.kind == Node::Kind::empty ? Value{} : read_point_value(value, point)});
    }
    return sample;
}

void read_pace(const Node& root, Profile& profile) {
    protocols::ChannelSettings line;
    read_line_format(root, line);
    profile.line = line.format(profile.line);
    profile.address = integer_or(root, "address", 1, 247, 1);
    const int most = protocols::rtu::most_registers;
    profile.largest_read = integer_or(root, "largest_read", 1, most, most);
    profile.largest_gap = integer_or(root, "largest_gap", 0, most, 0);
    profile.read_boundary = integer_or(root, "read_boundary", 1, 0xFFFF, 0);
    profile.pause = duration_or(root, "pause", 0s, 10s, 0s);
    profile.timeout = duration_or(root, "timeout", 10ms, 10s, 1s);
    profile.shortest_interval = duration_or(root, "shortest_interval", 0s, 10s, 0s);
}

ProfilePointer read_tree(const Node& root, const std::string& name, std::size_t file_hash = 0) {
    root.allow(keys::profile);
    Profile profile{.name = name, .description = sentence_in(root, "description")};
    read_pace(root, profile);
    const Cell usual = read_cell_defaults(root, {});
    profile.map = read_map(root, usual, profile.largest_read);
    for (const Node& model : entries_of(root, "models", most_models)) {
        profile.models.push_back(read_model(model, usual, profile.largest_read));
    }
    if (profile.models.empty()) {
        static_cast<void>(root.require("kind"));
        const auto polled = [](const Field& field) { return Placed{field.point, field.sources}.polled(); };
        if (std::ranges::none_of(profile.map.fields, polled)) {
            root.require("registers").fail("no live value is read; add one, such as ac_power: {address: 12}");
        }
    } else if (const Node* registers = root.find("registers")) {
        registers->fail("a profile has either registers or models");
    }
    if (const Node* recognise = root.find("recognise")) {
        profile.recognise = read_condition(*recognise, usual);
    }
    std::size_t frames = 0;
    for (const Node& sample : entries_of(root, "samples", most_frames)) {
        frames += profile.samples.emplace_back(read_sample(sample)).frames.size();
        if (frames > most_frames) {
            sample.fail(fmt::format("more than the limit of {} frames", most_frames));
        }
    }
    profile.file_hash = file_hash;
    return std::make_shared<const Profile>(std::move(profile));
}

/// Each is parsed when it is first wanted, and kept.
ProfilePointer built_in_profile(const BuiltIn& built) {
    static std::map<std::string_view, ProfilePointer> parsed;
    auto& profile = parsed[built.name];
    if (!profile) {
        const std::string name{built.name};
        profile = read_tree(parse_yaml(built.text, name + ".yaml"), name);
    }
    return profile;
}

const BuiltIn& built_in_named(const Node& name) { return built_in()[name.choice(profile_names())]; }

} // namespace

ProfilePointer parse_profile(std::string_view bytes, const std::string& file) {
    const auto profile =
        read_tree(parse_yaml(bytes, file), mapping::printable(std::filesystem::path{file}.filename().string()),
                  std::hash<std::string_view>{}(bytes));
    for (const Sample& sample : profile->samples) {
        if (const std::string fault = fault_in(*profile, sample); !fault.empty()) {
            throw UsageError(sample.place, fault);
        }
    }
    return profile;
}

ProfilePointer read_profile(const Node& node, const Base& base) {
    if (!node.text().contains('/') && !node.text().contains('.')) {
        return built_in_profile(built_in_named(node));
    }
    const auto path = read_path(node, base).lexically_normal();
    std::string bytes;
    try {
        bytes = read_file_and_warn(path);
    } catch (const UsageError& error) {
        node.fail(error.what());
    }
    return parse_profile(bytes, path.string());
}

std::vector<std::string> profile_names() {
    std::vector<std::string> names;
    names.reserve(built_in().size());
    for (const BuiltIn& built : built_in()) {
        names.emplace_back(built.name);
    }
    return names;
}

std::string_view profile_text(const Node& name) { return built_in_named(name).text; }

const Profiles& profile_catalogue() {
    static const Profiles all = [] {
        Profiles profiles(built_in().size());
        std::ranges::transform(built_in(), profiles.begin(), built_in_profile);
        return profiles;
    }();
    return all;
}

} // namespace gateway
