// The commands that wait for a turn on the bus. Each is answered exactly once.
#pragma once

#include "protocols/contract/driver.hpp"

#include <functional>

namespace protocols {

class CommandQueue {
public:
    using Done = std::function<void(const CommandResult&)>;

    void add(Command command, Done done) { waiting_.emplace_back(std::move(command), std::move(done)); }
    /// A command goes ahead of polling. Polling then gets as much time as it took, before the next one.
    [[nodiscard]] Instant due() const { return waiting_.empty() ? mapping::never : next_; }

    Task<> run_next(Driver* driver, const Line* line) {
        const Instant began = line->now();
        const Command command = std::move(waiting_.front().first);
        running_ = std::move(waiting_.front().second);
        waiting_.pop_front();
        const CommandResult result = co_await driver->execute(command);
        next_ = line->now() + (line->now() - began);
        if (const Done done = std::exchange(running_, {})) {
            done(result);
        }
    }

    /// Answers all that are open, and one that is under way.
    void end_all(const mapping::Outcome& outcome) {
        if (const Done done = std::exchange(running_, {})) {
            done({outcome});
        }
        for (const auto& [command, done] : std::exchange(waiting_, {})) {
            done({outcome});
        }
    }

private:
    std::deque<std::pair<Command, Done>> waiting_;
    Done running_;
    Instant next_ = mapping::long_ago;
};

} // namespace protocols
