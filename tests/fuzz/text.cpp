// Fuzzes the readers of text that people supply: `decode`, the configuration and its variables, a CSV table, MQTT grid
// power and a URL's query.
#include "gateway/cli/decoding.hpp"
#include "gateway/config/csv.hpp"
#include "gateway/config/keys.hpp"
#include "gateway/config/sections.hpp"
#include "gateway/config/yaml.hpp"
#include "gateway/grid/payload.hpp"
#include "gateway/http/query.hpp"
#include "gateway/system/log.hpp"
#include "gateway/system/temporary.hpp"
#include "mapping/energy/periods.hpp"
#include "tests/fuzz/fuzz.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <fstream>
#include <nlohmann/json.hpp>
#include <utility>

namespace fuzz {
namespace {

using gateway::Node;

const std::string file = "input";

struct Decoding {
    std::string text;
    std::size_t bytes = 0;
    std::size_t frames = 0;
};

Decoding decode_frames(std::string_view input, const protocols::Protocol* protocol, bool json,
                       std::size_t step = std::string_view::npos) {
    Decoding result;
    gateway::cli::Decoder decoder{protocol, json, [&](std::string_view text) { result.text += text; }};
    for (; !input.empty(); input.remove_prefix(std::min(step, input.size()))) {
        decoder.feed(input.substr(0, step));
    }
    decoder.finish();
    result.bytes = decoder.bytes();
    result.frames = decoder.frames();
    return result;
}

void check_decode(std::string_view input) {
    const auto& all = protocols::all_protocols();
    const std::size_t which = input.size() % (2 * all.size());
    const auto* protocol = which < all.size() ? &all[which] : nullptr;
    const auto plain = decode_frames(input, protocol, false);
    const auto json = decode_frames(input, protocol, true);
    require(is_harmless(plain.text, "\n"), "the output is safe for a terminal", plain.text);
    require(decode_frames(input, protocol, false, 3).text == plain.text, "how the input arrives changes nothing");
    const auto pieces = nlohmann::json::parse(json.bytes == 0 ? json.text + "[]" : json.text);
    const auto valid = std::ranges::count_if(pieces, [](const auto& piece) { return piece.at("valid") == true; });
    require(std::cmp_equal(valid, plain.frames) && plain.bytes == json.bytes, "text and JSON tell the same");
}

/// Mutated hex seldom keeps its checksum, so the input is also taken as the fields of sound frames.
void check_decode_as_frames(ByteView bytes) {
    Input input{bytes};
    const auto& protocol = protocols::all_protocols()[input.byte() % protocols::all_protocols().size()];
    if (!carries_anything(*protocol.codec)) {
        return;
    }
    std::string text;
    std::string decimal;
    std::size_t frames = 0;
    for (; !input.empty(); ++frames) {
        const protocols::Frame frame{input.word(), input.word(), input.byte(), input.byte(), input.counted()};
        text += protocols::to_hex(protocol.codec->encode(frame)) + "\n";
        decimal += fmt::format("[{}]\n", fmt::join(protocol.codec->encode(frame), ", "));
    }
    const auto plain = decode_frames(text, &protocol, false);
    require(plain.frames == frames, "every sound frame is explained", text);
    require(decode_frames(decimal, &protocol, false).text == plain.text, "the notation changes nothing", decimal);
    require(is_harmless(plain.text, "\n"), "the output is safe for a terminal", plain.text);
    const auto json = decode_frames(text, &protocol, true);
    require(frames == 0 || nlohmann::json::accept(json.text), "the output is JSON", json.text);
}

/// The reader's complaint, or nothing if it has none. Any other exception is a crash.
std::optional<std::string> refusal(const std::function<void()>& read) {
    try {
        read();
        return std::nullopt;
    } catch (const gateway::UsageError& error) {
        std::string message = error.what();
        require(message.starts_with(file + ":"), "a refusal names the place", message);
        require(is_harmless(message), "a refusal is one line that is safe for a terminal", message);
        return message;
    }
}

void check_blocks(const std::vector<mapping::UserBlock>& blocks) {
    for (const auto& user : blocks) {
        int next = 0;
        for (const auto& tag : user.block.tags) {
            require(tag.address >= next && tag.words > 0 && tag.end() <= 0x10000, "tags are in order and apart");
            next = tag.end();
            std::vector<std::uint16_t> registers(static_cast<std::size_t>(tag.words));
            for (const auto& value : {mapping::Value{}, {mapping::Decimal{-4'000'000'000}}, {std::string{"text"}}}) {
                mapping::encode(tag, value, registers);
            }
        }
        require(next > 0, "a block has tags");
    }
}

void check_accepted(const gateway::Config& config) {
    std::set<std::string> names;
    for (const auto& bus : config.buses) {
        require(names.insert(bus.name).second && is_harmless(bus.name), "a bus has a name of its own", bus.name);
        const std::string paths = bus.port.name + bus.port.capture.string() + config.state_dir.string();
        require(is_harmless(paths), "file names are safe for a terminal", paths);
        require(bus.offline_after > bus.master.driver.interval, "an inverter is not lost between two readings");
    }
    for (const auto& [serial, inverter] : config.image_settings().inverters) {
        require(is_harmless(inverter.name), "an inverter's name is text", inverter.name);
        require(inverter.unit >= 0 && inverter.unit <= mapping::highest_unit &&
                    inverter.unit != config.modbus.plant_unit,
                "a pinned unit id is free");
    }
    if (config.mqtt) {
        const std::string topics = config.mqtt->topics.status() + config.mqtt->topics.discovery_prefix;
        require(is_harmless(topics) && topics.find_first_of("+#") == std::string::npos, "topics are valid", topics);
        require(is_harmless(config.mqtt->url()), "the broker's address is text", config.mqtt->url());
    }
    check_blocks(config.modbus.blocks);
}

bool names_a_file(const Node& node) {
    const std::string key = mapping::lower(node.key);
    return key.ends_with("_file") || key == "csv" || std::ranges::any_of(node.children, names_a_file);
}

void check_config(std::string_view input) {
    // The reader would otherwise put this machine's variables into values, and so into reports.
    ::clearenv();
    const auto verdict = [](std::string_view text) {
        return refusal([&] {
            if (const Node root = gateway::parse_yaml(text, file); !names_a_file(root)) {
                check_accepted(gateway::read_config(root, ""));
            }
        });
    };
    const auto plain = verdict(input);
    if (std::ranges::all_of(input, [](char c) { return c == '\n' || (c >= ' ' && c <= '~'); })) {
        std::string as_on_windows = "\xFF\xFE";
        for (const char c : input) {
            as_on_windows += c == '\n' ? std::string{'\r', 0, '\n', 0} : std::string{c, 0};
        }
        require(verdict(as_on_windows) == plain, "UTF-16 and CRLF change nothing", plain.value_or("accepted"));
    }
}

using Cells = std::vector<std::map<std::string, std::string>>;

Cells cells_of(const Node& table) {
    Cells rows;
    for (const Node& row : table.children) {
        rows.emplace_back();
        for (const Node& cell : row.children) {
            require(std::ranges::count(gateway::keys::tag, cell.key) == 1, "a cell is under a known column", cell.key);
            rows.back()[cell.key] = cell.scalar;
        }
    }
    return rows;
}

std::string as_csv(Cells rows) {
    std::string text = mapping::join(gateway::keys::tag, ";");
    for (auto& row : rows) {
        char separator = '\n';
        for (const auto& column : gateway::keys::tag) {
            text += {std::exchange(separator, ';'), '"'};
            for (const char c : row[column]) {
                text.append(c == '"' ? 2 : 1, c);
            }
            text += '"';
        }
    }
    return text;
}

void check_csv(std::string_view input) {
    Node table;
    if (refusal([&] { table = gateway::parse_csv(input, file, gateway::keys::tag); })) {
        return;
    }
    const std::string saved = as_csv(cells_of(table));
    require(cells_of(gateway::parse_csv(saved, file, gateway::keys::tag)) == cells_of(table),
            "a table that is saved again reads the same", saved);
    table.key = "registers";
    const Node block{.kind = Node::Kind::map, .place = file + ":1", .children = {table}};
    refusal([&] { check_blocks(gateway::read_blocks({.kind = Node::Kind::list, .children = {block}}, "")); });
}

/// The first line is the field's name, if there are two.
void check_grid(std::string_view input) {
    const auto end = input.find('\n');
    const std::string field{end == std::string_view::npos ? "" : input.substr(0, end)};
    const auto power = gateway::grid_power_in(input.substr(end + 1), {"topic", field});
    require(power ? std::abs(power->to_double()) <= 100e6 : is_harmless(power.error(), ""),
            "a power is possible, and a refusal is safe for a terminal");
}

void check_variables(std::string_view input) {
    static const gateway::TemporaryDirectory directory;
    ::clearenv();
    gateway::log::set_level(gateway::log::Level::error);
    const auto read = [](std::string_view text) {
        std::ofstream{directory.path() / "pvgate.env"} << text;
        return gateway::Variables{directory.path() / "pvgate.yaml"}.find("A");
    };
    try {
        const auto value = read(input);
        std::string quoted;
        for (const char c : value.value_or("")) {
            quoted.append(c == '"' || c == '\\' ? 1 : 0, '\\') += c;
        }
        require(quoted.size() > 8000 || read("A=\"" + quoted + "\"\n") == value,
                "a value that is saved again reads the same", quoted);
    } catch (const gateway::UsageError& error) {
        const std::string message = error.what();
        require(message.contains("pvgate.env") && is_harmless(message), "a refusal is text, and names the file",
                message);
    }
}

void check_query(std::string_view input) {
    std::int64_t number = 0;
    std::optional<std::string> serial;
    const auto date = [](const std::string& text) {
        const auto found = mapping::parse_date(text);
        require(!found || date_text(found->first, found->second) == text, "a date is written as it was read", text);
        return found.has_value();
    };
    const auto place = [](const std::string& text) {
        const auto end = gateway::Endpoint::parse(text, 502);
        require(!end || gateway::Endpoint::parse(end->str()) == end, "an address is read as it was written", text);
        const auto network = gateway::Network::parse(text);
        require(!network || network->contains(network->address), "a network holds its own address", text);
        return true;
    };
    const auto mistake = gateway::read_query(input, {{"step", gateway::number_into(number)},
                                                     {"serial", gateway::serial_into(serial)},
                                                     {"from", date},
                                                     {"at", place}});
    require(mistake ? is_harmless(*mistake) : number >= 0, "a number is possible, and a refusal is text", input);
}

} // namespace
} // namespace fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const std::string_view text{reinterpret_cast<const char*>(data), size};
    if (fuzz::subject() == "config") {
        fuzz::check_config(text);
    } else if (fuzz::subject() == "csv") {
        fuzz::check_csv(text);
    } else if (fuzz::subject() == "grid") {
        fuzz::check_grid(text);
    } else if (fuzz::subject() == "env") {
        fuzz::check_variables(text);
    } else if (fuzz::subject() == "query") {
        fuzz::check_query(text);
    } else if (size > 0 && data[0] < protocols::all_protocols().size()) {
        fuzz::check_decode_as_frames({data, size});
    } else {
        fuzz::check_decode(text);
    }
    return 0;
}
