#include "tests/e2e/rig/gateway.hpp"

#include "gateway/system/socket.hpp"
#include "protocols/wire/capture.hpp"
#include "tests/support/sanitized.hpp"

#include <modbus.h>
#include <poll.h>
#include <sys/socket.h>

namespace e2e {
namespace {

/// Connects, makes the call, and gives 0, the exception code or -1.
int with_libmodbus(std::uint16_t port, int unit, const std::function<int(modbus_t*)>& call) {
    const std::unique_ptr<modbus_t, void (*)(modbus_t*)> context{modbus_new_tcp("127.0.0.1", port), modbus_free};
    modbus_set_slave(context.get(), unit);
    modbus_set_response_timeout(context.get(), 10, 0);
    const bool done = modbus_connect(context.get()) == 0 && call(context.get()) > 0;
    const int code = errno > MODBUS_ENOBASE ? errno - MODBUS_ENOBASE : -1;
    modbus_close(context.get());
    return done ? 0 : code;
}

Words with_front(Words words, const Words& front) {
    words.insert(words.begin(), front.begin(), front.end());
    return words;
}

} // namespace

std::string one_bus(const std::string& port, const std::string& protocol) {
    return fmt::format(
        "buses:\n  - name: roof\n    port: {}\n    protocol: {}\n    interval: 0s\n    offline_after: 4s\n", port,
        protocol);
}

Socket::Socket(std::uint16_t port, const std::string& host) : socket_(gateway::connect_to({host, port}, 5s).value()) {
    gateway::tune(socket_, 600s);
}

bool Socket::send(std::string_view bytes) {
    return ::send(socket_.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL) == std::ssize(bytes);
}

std::string Socket::receive(std::size_t size, std::chrono::milliseconds patience) {
    std::string bytes;
    std::array<char, 16384> buffer{};
    while (bytes.size() < size && gateway::is_ready(socket_.get(), POLLIN, patience)) {
        const auto got = ::read(socket_.get(), buffer.data(), std::min(buffer.size(), size - bytes.size()));
        if (got <= 0) {
            break;
        }
        bytes.append(buffer.data(), static_cast<std::size_t>(got));
    }
    return bytes;
}

bool Socket::closed_by_peer(std::chrono::milliseconds patience) {
    return gateway::is_ready(socket_.get(), POLLRDHUP, patience);
}

void Socket::fix_receive_buffer() { gateway::set_option(socket_.get(), SOL_SOCKET, SO_RCVBUF, 128 * 1024); }

void Socket::send_hex(std::string_view hex) {
    const auto bytes = protocols::hex_in(hex);
    REQUIRE(send(std::string{bytes.begin(), bytes.end()}));
}

std::string Socket::reply() {
    std::string bytes = receive(6);
    bytes += bytes.size() == 6 ? receive(static_cast<std::uint8_t>(bytes[5])) : "";
    return protocols::to_hex(protocols::Bytes{bytes.begin(), bytes.end()});
}

std::string Socket::ask(std::string_view hex) {
    send_hex(hex);
    return reply();
}

Gateway::Gateway(const std::string& settings, Words variables) : variables_(std::move(variables)) {
    // The first of two equal variables counts, so a test's own come first.
    variables_.insert(variables_.end(),
                      {fmt::format("PVGATE_MODBUS={}", modbus_port), fmt::format("PVGATE_HTTP={}", http_port),
                       "PVGATE_STATE_DIR=" + state().string()});
    configure(settings);
    start();
}

Gateway::~Gateway() {
    const bool was_running = process_->running();
    const int status = process_->stop();
    // ctest shows this only for a test that has failed.
    fmt::print(stderr, "--- the gateway's log\n{}", log());
    if (was_running) {
        CHECK(status == 0);
    }
}

void Gateway::start() {
    process_.reset();
    process_.emplace(Words{PVGATE_BINARY, "run", "-c", file()}, variables_);
    REQUIRE(eventually([this] { return log().contains("inverters known") || !process_->running(); }));
}

bool Gateway::logs(const std::string& text) const {
    return eventually([&] { return log().contains(text); });
}

Finished Gateway::command(Words words) const {
    words.insert(words.end(), {"-c", file()});
    return pvgate(words, "", variables_);
}

std::expected<Registers, int> Gateway::read(int unit, int address, int count, std::uint16_t port) const {
    Registers registers(static_cast<std::size_t>(count));
    const int error = with_libmodbus(port != 0 ? port : modbus_port, unit, [&](modbus_t* context) {
        return modbus_read_registers(context, address, count, registers.data());
    });
    return error == 0 ? std::expected<Registers, int>{registers} : std::unexpected(error);
}

int Gateway::word(int unit, int address) const {
    const auto registers = read(unit, address);
    return registers ? registers->front() : -std::abs(registers.error());
}

bool Gateway::serves(int unit, int address, int wanted, std::chrono::milliseconds limit) const {
    return eventually([&] { return word(unit, address) == wanted; }, limit);
}

int Gateway::write(int unit, int address, const Registers& values) const {
    return with_libmodbus(modbus_port, unit, [&](modbus_t* context) {
        return modbus_write_registers(context, address, static_cast<int>(values.size()), values.data());
    });
}

std::string Gateway::get(const std::string& target, const std::string& headers) const {
    Socket socket{http_port};
    socket.send(fmt::format("GET {} HTTP/1.0\r\n{}\r\n", target, headers));
    return socket.receive(100'000'000);
}

std::string Gateway::body(const std::string& target) const {
    const std::string response = get(target);
    return response.substr(response.find("\r\n\r\n") + 4);
}

void Gateway::stays_calm(std::chrono::seconds time) {
    const double cpu = process_->cpu_seconds();
    const long memory = process_->resident_kib();
    const auto files = process_->open_files().size();
    const std::string before = log();
    pause(time);
    CHECK(process_->cpu_seconds() - cpu < 0.25 * static_cast<double>(time.count()));
    CHECK(process_->open_files().size() < files + 4);
    CHECK(log() == before);
    // The sanitizers hold on to freed memory.
    constexpr long growth = tests::sanitized ? 65536 : 2048;
    CHECK(process_->resident_kib() - memory < growth);
}

Simulator::Simulator(Words arguments) : process_(with_front(std::move(arguments), {PVGATE_BINARY, "simulate"})) {
    REQUIRE(eventually([this] { return process_.out().ends_with('\n'); }));
    port_ = process_.out();
    port_.pop_back();
}

} // namespace e2e
