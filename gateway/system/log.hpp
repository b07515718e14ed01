// The log, on stderr. Writing to it never waits.
#pragma once

#include <fmt/format.h>
#include <string>
#include <vector>

namespace gateway::log {

enum class Level : std::uint8_t { debug, info, warning, error };

void set_level(Level level);
void write(Level level, std::string_view message);
/// Writes what is queued, and ends the log.
void close();

template <class... Args> void info(fmt::format_string<Args...> format, Args&&... args) {
    write(Level::info, fmt::format(format, std::forward<Args>(args)...));
}
template <class... Args> void warning(fmt::format_string<Args...> format, Args&&... args) {
    write(Level::warning, fmt::format(format, std::forward<Args>(args)...));
}

/// A thing that can be out of order. It logs once per change, however often it is retried.
class Trouble {
public:
    explicit Trouble(std::string subject) : subject_(std::move(subject)) {}

    void raise(const std::string& cause);
    /// `news` is logged if there was a cause.
    void clear(std::string_view news);
    /// Empty while all is well.
    [[nodiscard]] const std::string& cause() const { return cause_; }

private:
    std::string subject_;
    std::string cause_;
    std::vector<std::string> told_; ///< so that two causes in turn do not fill the log
};

} // namespace gateway::log
