#include "gateway/config/fields.hpp"

#include "gateway/config/keys.hpp"
#include "gateway/config/text_file.hpp"
#include "mapping/core/text.hpp"

#include <algorithm>
#include <cctype>
#include <fmt/format.h>

namespace gateway {
namespace {

constexpr std::size_t longest_name = 64;

bool has_control(std::string_view text) {
    const auto beyond_ascii = [](unsigned char a, unsigned char b) { return a == 0xC2 && b < 0xA0; };
    return std::ranges::any_of(text, [](unsigned char c) { return std::iscntrl(c) != 0; }) ||
           std::ranges::adjacent_find(text, beyond_ascii) != text.end();
}

} // namespace

std::string read_identifier(const Node& node) {
    const auto fits = [](unsigned char c) { return std::isalnum(c) != 0 || c == '-' || c == '_'; };
    if (node.text().empty() || node.text().size() > longest_name || !std::ranges::all_of(node.text(), fits)) {
        node.expect(
            fmt::format(R"(1 to {} ASCII letters, digits, "-" or "_", since it goes into topics)", longest_name));
    }
    return node.text();
}

std::string read_label(const Node& node) {
    const std::string& text = node.text();
    if (text.empty() || text.size() > 2 * longest_name || !is_utf8(text) || has_control(text)) {
        node.expect(fmt::format("1 to {} bytes of text on one line", 2 * longest_name));
    }
    return text;
}

std::filesystem::path read_path(const Node& node, const Base& base) {
    if (has_control(node.text())) {
        node.expect("a file name with no control character");
    }
    return base / node.text();
}

bool read_low_first(const Node& node) { return node.choice(keys::Keys{"high_first", "low_first"}) == 1; }

Endpoint read_listen(const Node& node, std::uint16_t default_port, std::vector<Endpoint>& taken) {
    const std::string text{mapping::trim(node.text())};
    auto endpoint = Endpoint::parse(mapping::parse_integer(text) ? "127.0.0.1:" + text : text, default_port);
    if (endpoint && mapping::lower(endpoint->host) == "localhost") {
        endpoint->host = "127.0.0.1";
    }
    if (!endpoint || !parse_ip(endpoint->host)) {
        node.expect(
            fmt::format("an IP address and port, such as 127.0.0.1:{0}, 0.0.0.0:{0} or \"[::]:{0}\"", default_port));
    }
    for (const Endpoint& other : taken) {
        if (endpoint->port != 0 && other.port == endpoint->port &&
            (other.host == endpoint->host || other.is_wildcard() || endpoint->is_wildcard())) {
            node.fail(fmt::format("{} clashes with the listener on {}; choose another port", node.path, other.str()));
        }
    }
    return taken.emplace_back(*endpoint);
}

Networks read_networks(const Node& section, std::string_view key) {
    const Node* list = section.guard(key, "list the addresses, write [] for nobody, or remove the key for everybody");
    if (list == nullptr) {
        return std::nullopt;
    }
    std::vector<Network> networks;
    for (const Node& item : list->items()) {
        const auto network = Network::parse(item.text());
        if (!network) {
            item.expect("an IP address or a network, such as 192.168.1.0/24");
        }
        networks.push_back(*network);
    }
    return networks;
}

std::string read_password(const Node& section, const Base& base) {
    const Node* password = section.find("password");
    const Node* file = section.find("password_file");
    if (file == nullptr) {
        return password != nullptr ? password->text() : "";
    }
    if (password != nullptr) {
        file->fail("give either password or password_file, not both");
    }
    const auto path = read_path(*file, base);
    std::string text;
    try {
        text = decode_text(read_file_and_warn(path), path.string());
    } catch (const UsageError& error) {
        file->fail(error.what());
    }
    if (text.empty() || text.starts_with('\n')) {
        file->fail(path.string() + ": the first line, which must hold the password, is empty");
    }
    return text.substr(0, text.find('\n'));
}

} // namespace gateway
