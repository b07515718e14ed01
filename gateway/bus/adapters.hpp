// The USB serial adapters that are plugged in.
#pragma once

#include <filesystem>
#include <vector>

namespace gateway {

struct Adapter {
    std::string path;           ///< one that survives a replug, if it has one
    bool seems_foreign = false; ///< by its name it is a radio or a modem, which a search could disturb
};

std::vector<Adapter> list_adapters(const std::filesystem::path& dev = "/dev");

} // namespace gateway
