// A mistake in what the user gave us.
#pragma once

#include <stdexcept>
#include <string>

namespace gateway {

/// Ends the program with exit status 2.
class UsageError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
    UsageError(const std::string& place, const std::string& cause) : std::runtime_error(place + ": " + cause) {}
    UsageError(const std::string& file, std::size_t line, const std::string& cause)
        : UsageError(file + ":" + std::to_string(line), cause) {}
};

} // namespace gateway
