// Where settings come from: a file, then the environment over it, then flags over both.
#pragma once

#include "gateway/config/config.hpp"
#include "gateway/config/node.hpp"

namespace gateway {

/// A key that a variable, and perhaps a flag, can set.
struct Shortcut {
    std::string_view section; ///< "buses" is the only bus, and "" the top level
    std::string_view key;
    std::string_view variable;
    std::string_view flag{};
    std::string_view value_name{}; ///< empty for a flag that takes no value
    std::string_view help{};
};
std::span<const Shortcut> shortcuts();

struct Sources {
    std::string file;                                      ///< may be empty
    std::map<std::string, std::string, std::less<>> flags; ///< by Shortcut::flag

    /// The tools that work on one port leave the gateway's environment alone.
    enum class Use : std::uint8_t { gateway, without_buses, one_port };

    [[nodiscard]] Node tree(Use use) const;
    [[nodiscard]] std::filesystem::path base() const { return std::filesystem::path{file}.parent_path(); }
    /// Whatever else is wrong with the settings.
    [[nodiscard]] std::filesystem::path state_dir() const;
    [[nodiscard]] Config load(Use use) const;
};

} // namespace gateway
