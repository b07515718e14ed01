// pvgate decode as a program: its arguments, its exit status, and how it streams.
#include "tests/e2e/rig/gateway.hpp"
#include "tests/support/sanitized.hpp"

#include <fcntl.h>
#include <sys/stat.h>

namespace e2e {
namespace {

/// `pvgate decode` on a pipe that stays open.
struct Piped {
    explicit Piped(bool json) {
        const std::string path = directory.path() / "pipe";
        REQUIRE(::mkfifo(path.c_str(), 0600) == 0);
        process.emplace(json ? Words{PVGATE_BINARY, "decode", "--json", path} : Words{PVGATE_BINARY, "decode", path});
        input = gateway::Fd{::open(path.c_str(), O_WRONLY | O_CLOEXEC)};
    }
    void send(const std::string& text) const {
        REQUIRE(::write(input.get(), text.data(), text.size()) == std::ssize(text));
    }
    [[nodiscard]] bool prints(std::string_view text) const {
        return eventually([&] { return process->out().contains(text); }, 120s);
    }
    int finish() {
        input = gateway::Fd{};
        return process->wait();
    }

    gateway::TemporaryDirectory directory;
    std::optional<Process> process;
    gateway::Fd input;
};

} // namespace

TEST_CASE("decode takes a paste as its argument or from a file or its input") {
    const gateway::TemporaryDirectory directory;
    const std::string file = directory.path() / "paste.txt";
    for (const std::string paste : {
             "AA 55 1 0 0 A 11 2 0 1 1D",
             "[AA][55][01][00][00][0A][11][02][00][01][1D]",
             "['0xaa', '0x55', '0x1', '0x0', '0x0', '0xa', '0x11', '0x2', '0x0', '0x1', '0x1d']",
             R"(b'\xaaU\x01\x00\x00\n\x11\x02\x00\x01\x1d')",
             "[170, 85, 1, 0, 0, 10, 17, 2, 0, 1, 29]",
             "00000000: aa55 0100 000a 1102  .U......\n00000008: 0001 1d              ...",
         }) {
        INFO(paste);
        write_file(file, paste);
        for (const Finished& result :
             {pvgate({"decode", paste}), pvgate({"decode", file}), pvgate({"decode"}, paste)}) {
            CHECK(result.status == 0);
            CHECK(result.out.starts_with("line 1: solax: request: live data\n  AA 55 01 00 00 0A 11 02 00 01 1D\n"));
            CHECK_FALSE(result.out.contains("rejected"));
        }
    }
    const auto damaged = pvgate({"decode", "--json", "[170, 85, 1, 0, 0, 10, 17, 2, 0, 1, 28]"});
    CHECK(damaged.status == 1);
    CHECK(is_json(damaged.out));
    CHECK(damaged.err.contains("11 bytes, but no valid frame"));
    CHECK(pvgate({"decode", directory.path()}).status == 2);
}

TEST_CASE("decode names a Modbus request and the value of a write") {
    const auto meter = pvgate({"decode", "--protocol", "solax", std::string{captures::solax_meter_probe}});
    CHECK(meter.status == 0);
    CHECK(meter.out.contains("a Modbus request (RTU), as from a SolaX in meter mode"));
    CHECK(meter.err.empty());
    CHECK(pvgate({"decode", "AA 55 01 00 00 0A 12 05 02 0A 28 01 55"}).out.contains("grid_voltage_max  260 V\n"));
}

TEST_CASE("decode prints a frame before its input ends") {
    const bool json = GENERATE(false, true);
    Piped decode{json};
    decode.send(fmt::format("{}\n", captures::solax_live_50));
    CHECK(decode.prints("2398.3"));
    decode.send(fmt::format("{}\n", captures::jfy_jsi));
    CHECK(decode.prints("2431.3"));
    CHECK(decode.finish() == 0);
    CHECK(is_json(decode.process->out()) == json);
}

TEST_CASE("decode does not grow with a capture that was only listened to") {
    std::string block;
    for (int i = 0; i < 2000; ++i) {
        block += fmt::format("2026-06-21T12:00:00.123Z < {}\n", captures::solax_live_50);
    }
    Piped decode{true};
    decode.send(block + std::string{captures::jfy_jsi} + "\n");
    REQUIRE(decode.prints("2431.3"));
    const long before = decode.process->resident_kib();
    // These give 4 MB of output.
    decode.send(block + block + std::string{captures::jfy_suntree} + "\n");
    REQUIRE(decode.prints("5169.2"));
    if (!tests::sanitized) {
        CHECK(decode.process->resident_kib() - before < 512);
    }
    CHECK(decode.finish() == 0);
    CHECK(occurrences(decode.process->out(), "2398.3") == 6000);
}

} // namespace e2e
