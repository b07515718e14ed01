// Telnet and RFC 2217, byte by byte. The codes are those of RFC 854, 856 and 2217.
#include "protocols/wire/telnet.hpp"
#include "tests/protocols/rig.hpp"
#include "tests/support/property.hpp"

namespace tests {
namespace {

constexpr std::string_view opening = "FF FB 01 FF FB 03 FF FD 00 FF FB 00";

std::string received(Telnet& telnet, std::string_view text, bool bytewise = false) {
    const Bytes bytes = hex(text);
    Bytes data;
    for (std::size_t done = 0, step = bytewise ? 1 : bytes.size(); done < bytes.size(); done += step) {
        append(data, telnet.receive(ByteView{bytes}.subspan(done, step)));
    }
    return to_hex(data);
}

std::string sent(Telnet& telnet, std::string_view text) {
    telnet.take_output();
    telnet.send(hex(text));
    return to_hex(telnet.take_output());
}

TEST_CASE("a negotiation is answered, and FF is then doubled both ways") {
    Telnet telnet;
    const bool bytewise = GENERATE(false, true);
    CHECK(received(telnet, ascii("Hi\r\n") + " " + std::string{opening}, bytewise) == "48 69 0D 0A");
    // Our three requests, no to its echo, and yes to no go-ahead. Binary mode was agreed by crossing.
    CHECK(to_hex(telnet.take_output()) == "FF FB 00 FF FD 00 FF FB 2C FF FE 01 FF FD 03");
    CHECK(received(telnet, "7E FF FF 03 FF F1 0D 00 FF FA 2C 6B FF FF FF F0 7E", bytewise) == "7E FF 03 0D 00 7E");
    CHECK(sent(telnet, "7E FF 03 0D") == "7E FF FF 03 0D");
}

TEST_CASE("a raw server gets nothing but the bus's bytes, whatever those hold") {
    const std::string first = GENERATE("7E FF FB 01 FF", "AA 55 FF FB 01", "FF FB 00 02 07", "FF FF FB 01", "FF 03 00");
    Telnet telnet;
    telnet.set_format({9600});
    CHECK(received(telnet, "00 " + first) == "00 " + first);
    CHECK(received(telnet, opening) == opening);
    CHECK(telnet.take_output().empty());
    CHECK(sent(telnet, "FF 0D") == "FF 0D");
    Telnet joined_in_a_frame;
    CHECK(received(joined_in_a_frame, "FF FB 00 02 07") == "FF FB 00 02 07");
}

TEST_CASE("the baud rate is set once the server agrees to RFC 2217, and at each change") {
    Telnet telnet{true};
    telnet.set_format({19200});
    CHECK(to_hex(telnet.take_output()) == "FF FB 00 FF FD 00 FF FB 2C");
    CHECK_FALSE(telnet.sets_format());
    received(telnet, "FF FD 2C");
    const std::string rest = " FF FA 2C 02 08 FF F0 FF FA 2C 03 01 FF F0 FF FA 2C 04 01 FF F0";
    CHECK(to_hex(telnet.take_output()) == "FF FA 2C 01 00 00 4B 00 FF F0" + rest);
    telnet.set_format({19200});
    CHECK(telnet.take_output().empty());
    telnet.set_format({9600});
    CHECK(to_hex(telnet.take_output()) == "FF FA 2C 01 00 00 25 80 FF F0" + rest);
}

TEST_CASE("a server that refuses binary mode pads each carriage return") {
    Telnet telnet;
    CHECK(received(telnet, "FF FC 00 FF FE 00 FF FE 2C 0A 0D 00 00") == "0A 0D 00");
    CHECK(sent(telnet, "0A 0D") == "0A 0D 00");
    CHECK_FALSE(telnet.sets_format());
}

TEST_CASE("a repeated offer is not answered again, so a negotiation ends") {
    Telnet telnet;
    received(telnet, opening);
    telnet.take_output();
    received(telnet, "FF FB 03 FF FD 00 FF FB 00 FF FC 01");
    CHECK(telnet.take_output().empty());
}

TEST_CASE("any bytes pass a telnet server unchanged") {
    check_property([] {
        const Bytes bytes = *rc::gen::container<Bytes>(rc::gen::element<std::uint8_t>(0xFF, 0xFB, 0xFA, 0x0D, 0x00));
        Bytes doubled;
        for (const std::uint8_t byte : bytes) {
            doubled.insert(doubled.end(), byte == 0xFF ? 2 : 1, byte);
        }
        Telnet telnet;
        received(telnet, opening);
        RC_ASSERT(telnet.receive(doubled) == bytes);
    });
}

} // namespace
} // namespace tests
