// Child processes, and waiting for things in real time.
#pragma once

#include "gateway/system/fd.hpp"

#include <chrono>
#include <csignal>
#include <filesystem>
#include <functional>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

namespace e2e {

using namespace std::chrono_literals;
using Words = std::vector<std::string>;

/// Generous, since a loaded machine is no failure. A test of recovery passes its own limit.
bool eventually(const std::function<bool()>& condition, std::chrono::milliseconds limit = 40s);
void pause(std::chrono::milliseconds time);

void write_file(const std::filesystem::path& path, std::string_view text);
std::size_t occurrences(std::string_view text, std::string_view part);
/// A member's value exactly as the JSON spells it; the first if there are several, and empty if there is none.
std::string field(std::string_view json, std::string_view key);
bool is_json(const std::string& text);
/// A loopback port that no other test will take while this one runs.
std::uint16_t reserve_port();

class Process {
public:
    /// `variables` are NAME=value, and add to ours. The process is killed with its owner.
    explicit Process(const Words& command, const Words& variables = {}, std::string_view input = "");
    ~Process();

    [[nodiscard]] pid_t id() const { return id_; }
    [[nodiscard]] std::string out() const;
    [[nodiscard]] std::string err() const;
    void signal(int number) const;
    /// The exit status, or 128 plus the signal.
    int wait();
    int stop(int number = SIGTERM);
    [[nodiscard]] bool running();

    [[nodiscard]] double cpu_seconds() const;
    [[nodiscard]] long resident_kib() const;
    /// What its descriptors point to.
    [[nodiscard]] Words open_files() const;

private:
    std::jthread collect(gateway::Fd pipe, std::string& text);

    pid_t id_ = -1;
    std::optional<int> status_;
    mutable std::mutex mutex_;
    std::string out_;
    std::string err_;
    std::vector<std::jthread> readers_;
};

struct Finished {
    int status;
    std::string out;
    std::string err;
};
Finished run(const Words& command, std::string_view input = "", const Words& variables = {});
/// The binary under test.
Finished pvgate(Words arguments, std::string_view input = "", const Words& variables = {});

} // namespace e2e
