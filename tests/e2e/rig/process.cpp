#include "tests/e2e/rig/process.hpp"

#include "gateway/system/socket.hpp"

#include <algorithm>
#include <fcntl.h>
#include <fmt/format.h>
#include <fstream>
#include <nlohmann/json.hpp>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>

namespace e2e {
namespace {

using gateway::Fd;

std::pair<Fd, Fd> make_pipe() {
    std::array<int, 2> ends{};
    if (::pipe2(ends.data(), O_CLOEXEC) != 0) {
        throw std::runtime_error("no pipe");
    }
    return {Fd{ends[0]}, Fd{ends[1]}};
}

std::vector<char*> pointers_to(Words& words) {
    std::vector<char*> pointers(words.size() + 1);
    std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });
    return pointers;
}

long proc_number(pid_t id, const char* file, std::size_t position) {
    std::ifstream stream{fmt::format("/proc/{}/{}", id, file)};
    const Words words{std::istream_iterator<std::string>{stream}, {}};
    return std::stol(words.at(position));
}

} // namespace

void pause(std::chrono::milliseconds time) { std::this_thread::sleep_for(time); }

bool eventually(const std::function<bool()>& condition, std::chrono::milliseconds limit) {
    const auto end = std::chrono::steady_clock::now() + limit;
    while (!condition()) {
        if (std::chrono::steady_clock::now() > end) {
            return false;
        }
        pause(50ms);
    }
    return true;
}

void write_file(const std::filesystem::path& path, std::string_view text) { std::ofstream{path} << text; }

std::size_t occurrences(std::string_view text, std::string_view part) {
    std::size_t count = 0;
    for (auto at = text.find(part); at != std::string_view::npos; at = text.find(part, at + 1)) {
        ++count;
    }
    return count;
}

std::string field(std::string_view json, std::string_view key) {
    const std::string start = fmt::format("\"{}\":", key);
    const auto at = json.find(start);
    if (at == std::string_view::npos) {
        return "";
    }
    json.remove_prefix(at + start.size());
    return std::string{json.starts_with('"') ? json.substr(1, json.find('"', 1) - 1)
                                             : json.substr(0, json.find_first_of(",}"))};
}

bool is_json(const std::string& text) { return nlohmann::json::accept(text); }

std::uint16_t reserve_port() {
    // Below the kernel's own range. An abstract socket marks the port as ours even while nothing listens on it.
    static std::vector<Fd> claims;
    for (int port = 20'000 + ::getpid() % 5000; port < 32'000; ++port) {
        sockaddr_un name{AF_UNIX, {}};
        fmt::format_to(&name.sun_path[1], "pvgate-test-port-{}", port);
        Fd claim{::socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0)};
        if (::bind(claim.get(), reinterpret_cast<sockaddr*>(&name), sizeof name) == 0 &&
            gateway::listen_on({"127.0.0.1", static_cast<std::uint16_t>(port)})) {
            claims.push_back(std::move(claim));
            return static_cast<std::uint16_t>(port);
        }
    }
    throw std::runtime_error("no free port");
}

Process::Process(const Words& command, const Words& variables, std::string_view input) {
    std::signal(SIGPIPE, SIG_IGN);
    auto [in, to_in] = make_pipe();
    auto [from_out, out] = make_pipe();
    auto [from_err, err] = make_pipe();
    Words words = command;
    Words environment = variables;
    for (char** variable = environ; *variable != nullptr; ++variable) {
        if (!std::string_view{*variable}.starts_with("PVGATE_")) {
            environment.emplace_back(*variable);
        }
    }
    const auto arguments = pointers_to(words);
    const auto settings = pointers_to(environment);
    id_ = ::fork();
    if (id_ == 0) {
        ::prctl(PR_SET_PDEATHSIG, SIGKILL);
        ::dup2(in.get(), STDIN_FILENO);
        ::dup2(out.get(), STDOUT_FILENO);
        ::dup2(err.get(), STDERR_FILENO);
        ::execvpe(arguments[0], arguments.data(), settings.data());
        ::_exit(127);
    }
    readers_.push_back(collect(std::move(from_out), out_));
    readers_.push_back(collect(std::move(from_err), err_));
    if (id_ < 0 || (!input.empty() && ::write(to_in.get(), input.data(), input.size()) < 0)) {
        throw std::runtime_error("cannot start " + command[0]);
    }
}

Process::~Process() { stop(SIGKILL); }

std::jthread Process::collect(Fd pipe, std::string& text) {
    return std::jthread{[this, &text, pipe = std::move(pipe)] {
        std::array<char, 16384> buffer{};
        for (ssize_t size = 0; (size = ::read(pipe.get(), buffer.data(), buffer.size())) > 0;) {
            const std::scoped_lock lock{mutex_};
            text.append(buffer.data(), static_cast<std::size_t>(size));
        }
    }};
}

std::string Process::out() const {
    const std::scoped_lock lock{mutex_};
    return out_;
}

std::string Process::err() const {
    const std::scoped_lock lock{mutex_};
    return err_;
}

void Process::signal(int number) const {
    if (!status_) {
        ::kill(id_, number);
    }
}

bool Process::running() {
    if (int status = 0; !status_ && ::waitpid(id_, &status, WNOHANG) == id_) {
        status_ = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
        readers_.clear();
    }
    return !status_;
}

int Process::wait() {
    if (!eventually([this] { return !running(); }, 120s)) {
        return stop(SIGKILL);
    }
    return *status_;
}

int Process::stop(int number) {
    signal(number);
    return wait();
}

double Process::cpu_seconds() const {
    return static_cast<double>(proc_number(id_, "stat", 13) + proc_number(id_, "stat", 14)) /
           static_cast<double>(::sysconf(_SC_CLK_TCK));
}

long Process::resident_kib() const { return proc_number(id_, "statm", 1) * ::sysconf(_SC_PAGESIZE) / 1024; }

Words Process::open_files() const {
    Words targets;
    for (const auto& entry : std::filesystem::directory_iterator{fmt::format("/proc/{}/fd", id_)}) {
        std::error_code closed_meanwhile;
        targets.push_back(std::filesystem::read_symlink(entry, closed_meanwhile));
    }
    return targets;
}

Finished run(const Words& command, std::string_view input, const Words& variables) {
    Process process{command, variables, input};
    const int status = process.wait();
    return {status, process.out(), process.err()};
}

Finished pvgate(Words arguments, std::string_view input, const Words& variables) {
    arguments.insert(arguments.begin(), PVGATE_BINARY);
    return run(arguments, input, variables);
}

} // namespace e2e
