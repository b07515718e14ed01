// A coroutine that starts when it is awaited and is cancelled by being destroyed.
#pragma once

#include <coroutine>
#include <optional>
#include <utility>

namespace protocols {

namespace detail {
template <class T> struct Returned {
    std::optional<T> result;
    void return_value(T value) { result = std::move(value); }
    T take() { return std::move(result).value(); }
};
template <> struct Returned<void> {
    void return_void() {}
    void take() {}
};
} // namespace detail

/// It needs no event loop, so a driver runs the same on a real port and in virtual time. Single-threaded.
/// Write `auto x = co_await f();` as a statement of its own, with named arguments: g++ 12 miscompiles co_await inside
/// conditions, and destroys aggregate temporaries in its operand twice.
template <class T = void> class [[nodiscard]] Task {
public:
    struct promise_type : detail::Returned<T> {
        std::coroutine_handle<> caller = std::noop_coroutine();

        struct ResumeCaller : std::suspend_always {
            std::coroutine_handle<> await_suspend(std::coroutine_handle<promise_type> self) noexcept {
                return self.promise().caller;
            }
        };

        Task get_return_object() { return Task{std::coroutine_handle<promise_type>::from_promise(*this)}; }
        std::suspend_always initial_suspend() noexcept { return {}; }
        ResumeCaller final_suspend() noexcept { return {}; }
        /// What the wire does is a return value, so an exception is a bug; it goes to whoever drives the line.
        void unhandled_exception() { throw; }
    };

    Task(Task&& other) noexcept : handle_(std::exchange(other.handle_, {})) {}
    Task& operator=(Task&&) = delete;
    ~Task() {
        if (handle_) {
            handle_.destroy();
        }
    }

    /// Runs an outermost task up to its first wait.
    void start() { handle_.resume(); }

    [[nodiscard]] bool await_ready() const noexcept { return false; }
    /// A task that never waits returns here, so a loop over such tasks cannot grow the stack in any build.
    bool await_suspend(std::coroutine_handle<> caller) {
        handle_.resume();
        handle_.promise().caller = caller;
        return !handle_.done();
    }
    T await_resume() { return handle_.promise().take(); }

private:
    explicit Task(std::coroutine_handle<promise_type> handle) : handle_(handle) {}

    std::coroutine_handle<promise_type> handle_;
};

} // namespace protocols
