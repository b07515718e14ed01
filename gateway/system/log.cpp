#include "gateway/system/log.hpp"

#include <algorithm>
#include <cstdlib>
#include <spdlog/async.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

namespace gateway::log {
namespace {

constexpr std::size_t queued_lines = 2048;
constexpr std::size_t most_causes = 8;

std::shared_ptr<spdlog::logger> make_logger() {
    spdlog::init_thread_pool(queued_lines, 1);
    auto made = spdlog::create_async_nb<spdlog::sinks::stderr_sink_mt>("pvgate");
    // The journal has a clock of its own.
    made->set_pattern(std::getenv("JOURNAL_STREAM") != nullptr ? "%-7l %v" : "%Y-%m-%d %H:%M:%S.%e %-7l %v");
    return made;
}

spdlog::logger& logger() {
    static const auto shared = make_logger();
    return *shared;
}

spdlog::level::level_enum spdlog_level(Level level) {
    return static_cast<spdlog::level::level_enum>(SPDLOG_LEVEL_DEBUG + static_cast<int>(level));
}

} // namespace

void set_level(Level level) { logger().set_level(spdlog_level(level)); }

void write(Level level, std::string_view message) { logger().log(spdlog_level(level), message); }

void close() { spdlog::shutdown(); }

void Trouble::raise(const std::string& cause) {
    cause_ = cause;
    if (told_.size() < most_causes && std::ranges::count(told_, cause) == 0) {
        told_.push_back(cause);
        warning("{}: {}", subject_, cause);
    }
}

void Trouble::clear(std::string_view news) {
    if (!cause_.empty()) {
        info("{}: {}", subject_, news);
    }
    cause_.clear();
    told_.clear();
}

} // namespace gateway::log
