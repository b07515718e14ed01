// The kinds of value that several sections have. Each reader throws UsageError.
#pragma once

#include "gateway/config/node.hpp"
#include "gateway/system/address.hpp"

#include <filesystem>

namespace gateway {

/// The folder that relative file names start from.
using Base = std::filesystem::path;

/// A name that can go into a topic.
std::string read_identifier(const Node& node);
/// Text for people: short, and with no control character.
std::string read_label(const Node& node);
/// A file's name. It goes into messages, so it holds no control character.
std::filesystem::path read_path(const Node& node, const Base& base);
/// An order of words or bytes.
bool read_low_first(const Node& node);
/// `taken` holds the addresses so far, and gains this one.
Endpoint read_listen(const Node& node, std::uint16_t default_port, std::vector<Endpoint>& taken);
/// The addresses and networks under `key`.
Networks read_networks(const Node& section, std::string_view key);
/// From `password` or `password_file`; empty if neither is there.
std::string read_password(const Node& section, const Base& base);

} // namespace gateway
