#include "gateway/simulation/pty.hpp"
#include "tests/e2e/rig/gateway.hpp"

#include <modbus.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <utility>

namespace e2e {
namespace {

namespace fs = std::filesystem;

/// An RS485 line with three taps: each pty hears what the others send.
class Line {
public:
    enum Tap : std::uint8_t { ours, master, neighbour };

    explicit Line(const fs::path& link) {
        fs::remove(link);
        fs::create_symlink(path(ours), link);
    }
    [[nodiscard]] const std::string& path(Tap tap) const { return ptys_.at(tap).path; }
    [[nodiscard]] std::size_t bytes_from_us() const { return from_us_; }

private:
    void carry(const std::stop_token& stop) {
        std::array<pollfd, 3> taps{};
        std::ranges::transform(ptys_, taps.begin(),
                               [](const auto& pty) { return pollfd{pty.master.get(), POLLIN, 0}; });
        while (!stop.stop_requested() && ::poll(taps.data(), taps.size(), 20) >= 0) {
            for (const pollfd& from : taps) {
                std::array<char, 256> bytes{};
                const auto size = from.revents == POLLIN ? ::read(from.fd, bytes.data(), bytes.size()) : 0;
                from_us_ += &from == &taps.at(ours) && size > 0 ? static_cast<std::size_t>(size) : 0;
                for (const pollfd& to : taps) {
                    if (&to != &from && size > 0) {
                        std::ignore = ::write(to.fd, bytes.data(), static_cast<std::size_t>(size));
                    }
                }
            }
        }
    }

    std::array<gateway::Pty, 3> ptys_;
    std::atomic<std::size_t> from_us_ = 0;
    std::jthread thread_{[this](const std::stop_token& stop) { carry(stop); }};
};

/// libmodbus on one tap, as a master or a slave.
class Peer {
public:
    Peer(const std::string& path, int unit) : context_(modbus_new_rtu(path.c_str(), 19200, 'N', 8, 1), modbus_free) {
        REQUIRE(modbus_connect(get()) == 0);
        modbus_set_slave(get(), unit);
        modbus_set_response_timeout(get(), 10, 0);
    }
    Peer(const Peer&) = delete;
    ~Peer() { modbus_close(get()); }
    [[nodiscard]] modbus_t* get() const { return context_.get(); }

    [[nodiscard]] Registers read(int unit, int address, int count) const {
        Registers registers(static_cast<std::size_t>(count));
        modbus_set_slave(get(), unit);
        return modbus_read_registers(get(), address, count, registers.data()) == count ? registers : Registers{};
    }

    /// A slave of libmodbus loses its place in another's reply, so it is spared those.
    void pass_over(std::size_t bytes) const {
        REQUIRE(eventually([&] {
            int waiting = 0;
            return ::ioctl(modbus_get_socket(get()), FIONREAD, &waiting) == 0 && std::cmp_equal(waiting, bytes);
        }));
        modbus_flush(get());
    }

private:
    std::unique_ptr<modbus_t, void (*)(modbus_t*)> context_;
};

struct Served {
    explicit Served(const std::string& bus)
        : gateway(bus +
                  fmt::format("modbus:\n  serial:\n    - {{port: {}, baud: 19200, parity: even}}\n", link.string())) {
        REQUIRE(gateway.logs("Modbus RTU on " + link.string() + " at 19200 8E1"));
        REQUIRE(eventually([&] { return gateway.word(1, sunspec_watts) > 0; }));
    }

    [[nodiscard]] Finished mbpoll(int unit, int address, const std::string& seconds = "10") const {
        return run({"mbpoll", "-m", "rtu", "-b", "19200", "-P", "none", "-1", "-0", "-o", seconds, "-a",
                    std::to_string(unit), "-r", std::to_string(address), line->path(Line::master)});
    }

    gateway::TemporaryDirectory directory;
    fs::path link = directory.path() / "plc";
    std::optional<Line> line{std::in_place, link};
    Gateway gateway;
};

} // namespace

TEST_CASE("mbpoll reads the image over RTU, gets no byte for another unit, and is served again after a replug") {
    const Wire wire{solax(captures::solax_live_50)};
    Served plc{one_bus(wire.port())};
    CHECK(plc.mbpoll(2, sunspec_watts, "0.5").err.contains("timed out"));
    CHECK(plc.line->bytes_from_us() == 0);
    CHECK(plc.mbpoll(1, sunspec_watts).out.contains("[40084]: \t555\n"));
    CHECK(plc.mbpoll(1, 30000).err.contains("Illegal data address"));
    CHECK(plc.gateway.body("/metrics")
              .contains(fmt::format("pvgate_modbus_serial_requests_total{{port=\"{}\"}} 2\n", plc.link.string())));

    plc.line.reset();
    CHECK(eventually([&] { return plc.gateway.body("/healthz").contains("the RTU slave's port is down"); }));
    CHECK(plc.gateway.word(1, sunspec_watts) == 555);
    plc.line.emplace(plc.link);
    CHECK(eventually([&] { return plc.gateway.body("/healthz") == "ok\n"; }));
    CHECK(plc.mbpoll(1, sunspec_watts).out.contains("[40084]: \t555\n"));
}

TEST_CASE("libmodbus reads the same over RTU as over TCP, in turn with another slave, and sets a limit") {
    const Simulator simulator{{"solax", "--clear-sky", "--speed", "0"}};
    const Served plc{one_bus(simulator.port()) + "inverters:\n  XMU152AA000001: {control: power}\n"};
    REQUIRE(plc.gateway.serves(1, 1101, 10000));
    const Peer master{plc.line->path(Line::master), 1};
    const Peer neighbour{plc.line->path(Line::neighbour), 9};
    // Its registers spell a request to unit 1: the example in Eastron's manual.
    Registers theirs{0x0104, 0x0000, 0x0002, 0x71CB};
    modbus_mapping_t view{};
    view.nb_registers = 4;
    view.tab_registers = theirs.data();

    constexpr std::size_t rounds = 20;
    constexpr std::size_t request_size = 8;
    constexpr std::size_t reply_size = 5 + 2 * 72;
    const Registers common = plc.gateway.read(1, 40000, 72).value();
    for (std::size_t round = 0; round < rounds; ++round) {
        const std::jthread slave{[&] {
            std::array<std::uint8_t, MODBUS_RTU_MAX_ADU_LENGTH> request{};
            modbus_reply(neighbour.get(), request.data(), modbus_receive(neighbour.get(), request.data()), &view);
        }};
        CHECK(master.read(9, 0, 4) == theirs);
        CHECK(master.read(1, 40000, 72) == common);
        neighbour.pass_over(request_size + reply_size);
    }
    CHECK(plc.line->bytes_from_us() == rounds * reply_size);

    CHECK(modbus_write_register(master.get(), 40155, 40) == 1);
    CHECK(modbus_write_register(master.get(), 40155, 40) == 1);
    const Registers limit{40, 0, 0, 0, 1};
    CHECK(modbus_write_registers(master.get(), 40155, 5, limit.data()) == 5);
    CHECK(plc.gateway.logs("power_limit = 40 from modbus " + plc.link.string() + ": applied"));
}

} // namespace e2e
