// The environment, and behind it the variables of a file such as systemd reads.
#pragma once

#include <filesystem>
#include <map>
#include <optional>

namespace gateway {

class Variables {
public:
    Variables() = default;
    /// Reads pvgate.env for pvgate.yaml, so that a command at the terminal sees what the service does. A file that is
    /// missing or out of reach adds nothing. Throws UsageError for a line that is not NAME=value.
    explicit Variables(std::filesystem::path configuration);

    /// Nothing if it is unset or empty.
    [[nodiscard]] std::optional<std::string> find(const std::string& name) const;

private:
    std::map<std::string, std::string> filed_;
};

} // namespace gateway
