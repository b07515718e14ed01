// Frames in text, in every notation that people paste.
#include "protocols/paste/modbus.hpp"
#include "protocols/paste/paste.hpp"
#include "tests/protocols/captures.hpp"
#include "tests/protocols/dumps.hpp"
#include "tests/protocols/rig.hpp"
#include "tests/support/property.hpp"

namespace tests {
namespace {

using namespace captures;
using namespace std::string_literals;
using Texts = std::vector<std::string>;

/// Lists a sound frame as its hex, and other bytes as the reason for rejecting them.
struct Listing {
    Texts found;
    std::vector<std::size_t> lines;
    std::size_t bytes = 0;
    paste::Paste paste{all_protocols(), [this](const paste::Find& find) {
                           const auto& [frame, piece] = find.piece;
                           bytes += piece.size();
                           found.push_back(frame ? to_hex(piece) : std::string{name_of(frame.error())});
                           lines.push_back(find.line);
                       }};
};

Texts found_in(std::string_view text, std::size_t step = std::string_view::npos) {
    Listing listing;
    for (; !text.empty(); text.remove_prefix(std::min(step, text.size()))) {
        listing.paste.feed(text.substr(0, step));
    }
    listing.paste.finish();
    return listing.found;
}

Texts just(const auto&... frames) { return {std::string{frames}...}; }

std::string repeated(std::string_view text, std::size_t times) {
    std::string all;
    while (times-- > 0) {
        all += text;
    }
    return all;
}

/// The request for live data, with the two ways to write its last byte, 1D, and a damaged 1C.
const std::vector<std::array<std::string, 3>> notations{
    {"AA 55 01 00 00 0A 11 02 00 01 {}", "1D", "1C"},
    {"AA\u00A055\u00A001\u00A000\u00A000\u00A00A\u00A011\u00A002\u00A000\u00A001\u00A0{}", "1D", "1C"},
    {"AA 55 1 0 0 A 11 2 0 1 {}", "1D", "1C"},
    {"12:00:00.123 -> RX 11: AA 55 1 0 0 A 11 2 0 1 {}", "1D", "1C"},
    {"AA:55:1:0:0:A:11:2:0:1:{}", "1D", "1C"},
    {"AA\n55\n1\n0\n0\nA\n11\n2\n0\n1\n{}", "1D", "1C"},
    {"got AA\ngot 55\ngot 1\ngot 0\ngot 0\ngot A\ngot 11\ngot 2\ngot 0\ngot 1\ngot {}", "1D", "1C"},
    {"[AA][55][01][00][00][0A][11][02][00][01][{}]", "1D", "1C"},
    {"<AA><55><01><00><00><0A><11><02><00><01><{}>", "1D", "1C"},
    {"AAh 55h 01h 00h 00h 0Ah 11h 02h 00h 01h {}h", "1D", "1C"},
    {"['0xaa', '0x55', '0x1', '0x0', '0x0', '0xa', '0x11', '0x2', '0x0', '0x1', '0x{}']", "1d", "1c"},
    {R"(["aa","55","01","00","00","0a","11","02","00","01","{}"])", "1d", "1c"},
    {R"(b'\xaaU\x01\x00\x00\n\x11\x02\x00\x01\x{}')", "1d", "1c"},
    {R"(it's 11 bytes: bytearray(b"\xaaU\x01\x00\x00\n\x11\x02\x00\x01\x{}") from 'garage')", "1d", "1c"},
    {R"(b‘\xaaU\x01\x00\x00\n\x11\x02\x00\x01\x{}’)", "1d", "1c"},
    {R"(b\xaaU\x01\x00\x00\n\x11\x02\x00\x01\x{})", "1d", "1c"},
    {R"([b'\xaa', b'U', b'\x01\x00\x00\n\x11\x02\x00\x01\x{}'])", "1d", "1c"},
    {R"({{"rx": "b'\\xaaU\\x01\\x00\\x00\\n\\x11\\x02\\x00\\x01\\x{}'"}})", "1d", "1c"},
    {R"(write(3, "\252U\1\0\0\n\21\2\0\1\{}", 11) = 11)", "35", "34"},
    {"[170, 85, 1, 0, 0, 10, 17, 2, 0, 1, {}]", "29", "28"},
    {"170 85 1 0 0 10 17 2 0 1 {}", "29", "28"},
    {"170 085 001 000 000 010 017 002 000 001 0{}", "29", "28"},
    {"[-86, 85, 1, 0, 0, 10, 17, 2, 0, 1, {}]", "29", "28"},
    {R"({{"t":1782043200,"payload":{{"type":"Buffer","data":[170,85,1,0,0,10,17,2,0,1,{}]}},"size":11}})", "29", "28"},
    {"{{\n \"size\": 11,\n \"data\": [\n  170,\n  85,\n  1,\n  0,\n  0,\n  10,\n  17,\n  2,\n  0,\n  1,\n  {}\n ]\n}}",
     "29", "28"},
    {"qlUBAAAKEQIAAR{}=", "0", "w"},
};

TEST_CASE("frames that are text are taken as logs print them") {
    const std::string power = "{01;FB;1A|64:PAC=EBA|0546}";
    CHECK(found_in("12:00:01 [DEBUG] (rx) " + power + " in 316 ms (ok)") == just(ascii(power)));
    CHECK(found_in("{01;FB;1A|64:PAC=EBB|0546}").front() == "checksum");
    const std::string numbers = "*020   4 406.8  1.65   671 228.7  2.80   635  34  33801 ";
    CHECK(found_in("#020\r\nreply: " + numbers + "\u00A5 6400xi\r\n") ==
          just(ascii("#020\r"), ascii("\n" + numbers + "\xA5 6400xi\r")));
}

TEST_CASE("a frame is found in every notation, and refused in each if it is damaged") {
    for (const auto& [text, sound, damaged] : notations) {
        INFO(text);
        CHECK(found_in(fmt::format(fmt::runtime(text), sound)) == just(solax_read_live));
        CHECK(found_in(fmt::format(fmt::runtime(text), damaged)) == just("checksum", "noise"));
    }
}

TEST_CASE("the notation may change from one frame to the next") {
    std::string text;
    for (const auto& [line, sound, damaged] : notations) {
        text += fmt::format(fmt::runtime(line), sound) + "\n";
    }
    Texts found = found_in(text);
    CHECK(std::erase(found, solax_read_live) == notations.size());
    CHECK(found_in("[170, 85, 1, 0, 0, 10, 17, 2, 0, 1, 28]\nAA 55 1 0 0 A 11 2 0 1 1D") ==
          just("checksum", "noise", solax_read_live));
    CHECK(found_in(R"({"tx":[170,85,1,0,0,0,16,0,0,1,16],"rx":[170,85,0,10,0,0,16,129,1,6,1,161]})") ==
          just(solax_query, solax_confirm));
}

TEST_CASE("a dump gives its frame, without offsets, text column or network headers") {
    for (const auto& [program, text] : dumps::of_solax_offer) {
        INFO(program);
        CHECK(found_in(text) == just(solax_offer));
        CHECK(found_in(std::string{text} + std::string{text}, 7) == just(solax_offer, solax_offer));
    }
}

TEST_CASE("a dump with a byte changed or a row lost is refused") {
    const std::string first = "00000000  aa 55 00 ff 01 00 10 80  0e 31 32 33 34 35 36 37  |.U.......1234567|\n";
    CHECK(found_in(first + "00000010  37 36 35 34 33 32 30 05  75   |7654321.u|\n") == just("checksum", "noise"));
    CHECK(found_in(first + "00000019\n") == just("truncated", "noise"));
}

TEST_CASE("a text column that looks like hex is no data") {
    const std::string frame = to_hex(solax_frame("01 00 00 0A 13 10 0E" + ascii("X1-3.6 12 345 ")));
    CHECK(found_in("0000   aa 55 01 00 00 0a 13 10 0e 58 31 2d 33 2e 36 20   .U.......X1-3.6 \n"
                   "0010   31 32 20 33 34 35 20 03 e7                        12 345 ..\n") == just(frame));
}

TEST_CASE("the rows that a dump leaves out with * are put back") {
    const std::string frame = to_hex(solax_frame("00 0A 01 00 11 82 50" + to_hex(Bytes(80))));
    CHECK(found_in("00000000  aa 55 00 0a 01 00 11 82  50 00 00 00 00 00 00 00  |.U......P.......|\n"
                   "00000010  00 00 00 00 00 00 00 00  00 00 00 00 00 00 00 00  |................|\n"
                   "*\n"
                   "00000050  00 00 00 00 00 00 00 00  00 01 ed                 |...........|\n"
                   "0000005b\n") == just(frame));
    CHECK(found_in("0000000 aa 55 00 0a 01 00 11 82 50 00 00 00 00 00 00 00\n"
                   "0000020 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00\n"
                   "*\n"
                   "0000120 00 00 00 00 00 00 00 00 00 01 ed\n"
                   "0000133\n") == just(frame));
    CHECK(found_in("0000 01 00\n*\n7fffffffffffff00 01 00\n") == just("noise"));
}

TEST_CASE("a zero that ends a dump of words is a byte unless the last offset says otherwise") {
    const std::string frame = to_hex(solax_frame("01 00 00 0A 12 0F 01 D4"));
    CHECK(found_in("0000000 55aa 0001 0a00 0f12 d401 0002\n000000c\n") == just(frame));
    CHECK(found_in("0000000 55aa 0001 0a00 0f12 d401 0002") == just(frame));
    CHECK(found_in("0000000 55aa 0001 0a00 0f12 d401 0002\n000000b\n") == just("truncated", "noise"));
}

TEST_CASE("plain hex is not mistaken for another notation") {
    for (const auto* text : {
             "AA55 0100\n000A 1102\n0001 1D",
             "AA55 01 00\n000A 11 02 00\n011D",
             "1: AA 55 01 00 00 0A\n2: 11\n3: 02 00 01 1D",
             "RX 6 AA 55 01 00 00 0A\nRX 5 11 02 00 01 1D",
             "read 10 bytes\nAA 55 01 00 00 0A\nread 10 bytes\n11 02 00 01 1D",
             "# 0000 AA 55 01 00 00 0A 11 02 00 01 1D\nAA 55 01 00 00 0A 11 02 00 01 1D # b'\\xaa'",
         }) {
        INFO(text);
        CHECK(found_in(text) == just(solax_read_live));
    }
    CHECK(found_in("I have a problem with my \"inverter\"\n/tmp/missing").empty());
}

TEST_CASE("any frames come back from any notation, however the text arrives") {
    const auto written = [](const Bytes& bytes, int notation) {
        std::string text;
        for (std::size_t at = 0; at < bytes.size(); at += 16) {
            const auto row = ByteView{bytes}.subspan(at, std::min<std::size_t>(16, bytes.size() - at));
            std::string shown{row.begin(), row.end()};
            std::ranges::replace_if(shown, [](char c) { return c < ' ' || c > '~'; }, '.');
            const std::array forms{fmt::format("{:04x}   {:47}   {}\n", at, to_hex(row), shown),
                                   fmt::format("{:X}\r\n", fmt::join(row, " ")),
                                   fmt::format("[{}]\r", fmt::join(row, ", ")),
                                   fmt::format("b'\\x{:02x}'\n", fmt::join(row, "\\x"))};
            text += forms.at(static_cast<std::size_t>(notation));
        }
        return text;
    };
    check_property(
        [&] {
            Texts frames;
            Bytes stream;
            for (int count = 1 + below(4); count > 0; --count) {
                const Bytes data = *rc::gen::container<Bytes>(below(90U), rc::gen::arbitrary<std::uint8_t>());
                const std::string tail = fmt::format("{:02X} {}", data.size(), to_hex(data));
                const Bytes frame =
                    below(2) == 0 ? solax_frame("00 0A 01 00 11 82" + tail) : jfy_frame("02 01 31 BD" + tail);
                frames.push_back(to_hex(frame));
                append(stream, frame);
            }
            RC_ASSERT(found_in(written(stream, below(4)), 1 + below(200U)) == frames);
        },
        200);
}

TEST_CASE("a paste may be UTF-16 or UTF-32, with or without a byte order mark") {
    const std::u32string text = U"AA\u00A055 01 00 00\r\n0A\u202F11 02 00 01 1D \u00B0C \u2713\r\n";
    for (const std::size_t size : {2U, 4U}) {
        for (const std::u32string& characters : {text, U"\uFEFF" + text}) {
            std::string high_first;
            std::string low_first;
            for (const char32_t character : characters) {
                Bytes unit;
                append_big_endian(unit, character, size);
                high_first.append(unit.begin(), unit.end());
                low_first.append(unit.rbegin(), unit.rend());
            }
            CHECK(found_in(high_first, 1) == just(solax_read_live));
            CHECK(found_in(low_first, 3) == just(solax_read_live));
        }
    }
    CHECK(found_in("\xEF\xBB\xBF"s + "AA 55 01 00 00 0A 11 02 00 01 1D", 1) == just(solax_read_live));
    CHECK(found_in("AA\xA0"s + "55 01 00 00 0A 11 02 00 01 1D \xB0") == just(solax_read_live));
}

TEST_CASE("a frame is passed on as soon as its line has ended, under the line where it begins") {
    Listing listing;
    listing.paste.feed("# a note\r\n< AA 55 01 00 00\r\n");
    CHECK(listing.found.empty());
    listing.paste.feed("< 0A 11 02 00 01 1D\r\n");
    CHECK(listing.found == just(solax_read_live));
    listing.paste.feed("[170, 85, 1, 0, 0, 10, 17, 2, 0, 1, 29]\n01 03 00 0B 00 01 F5 C8\n");
    CHECK(listing.lines == std::vector<std::size_t>{2, 4, 5});
}

TEST_CASE("neither noise nor an endless line is kept until the end") {
    Listing noise;
    noise.paste.feed(repeated("< 00 F8 00 FE 80 00 E0 00\n", 1000));
    CHECK_FALSE(noise.found.empty());

    noise.paste.finish();
    CHECK(noise.bytes == 8000);

    const std::string list = R"({"data":[170,85,1,0,0,10,17,2,0,1,29]},)" + std::string(500, ' ');
    const std::size_t count = 2 * paste::LineSplitter::longest_line / list.size();
    Listing line;
    line.paste.feed(repeated(list, count));
    CHECK_FALSE(line.found.empty());
    line.paste.finish();
    CHECK(line.found == Texts(count, std::string{solax_read_live}));
}

TEST_CASE("one paste may hold several protocols, and a frame does not span a change of direction") {
    const std::string ping = "7E FF 03 00 02 12 03 00 15 23 9D";
    CHECK(found_in(fmt::format("{} 7E {}\n{} 7E\n{}", ping, jfy_query, ping, solax_query)) ==
          just(ping, jfy_query, ping, solax_query));
    CHECK(found_in(ping + " 7E\nAA 55 01 00 00 0A 11 02 00 01 1C") == just(ping, "checksum", "noise"));
    CHECK(found_in("> AA 55 01 00 00\n< 0A 11 02 00 01 1D") == just("truncated", "noise", "noise"));
}

TEST_CASE("Modbus RTU is named as such") {
    const Explanation request = paste::explain_modbus(hex(solax_meter_probe));
    CHECK(request.summary == "request: read holding registers");
    CHECK(field_of(request, "start") == "0x000B");
    CHECK(field_of(request, "count") == "1");
    CHECK(field_of(request, "note").contains("SolaX in meter mode"));
    // The first two are the vendor's example for the Eastron SDM120.
    const std::vector<std::pair<std::string, std::string>> frames{
        {"01 04 00 00 00 02 71 CB", "request: read input registers"},
        {"01 04 04 43 66 33 34 1B 38", "reply: read input registers"},
        {"11 06 00 01 00 03 9A 9B", "request: write register"},
        {"11 10 00 01 00 02 04 00 0A 01 02 C6 F0", "request: write registers"},
        {"11 10 00 01 00 02 12 98", "reply: write registers"},
        {"0A 81 02 B0 53", "reply: read coils"},
    };
    for (const auto& [frame, summary] : frames) {
        CHECK(found_in(frame) == just(frame));
        CHECK(paste::explain_modbus(hex(frame)).summary == summary);
    }
    CHECK(found_in("00 FE 01 03 00 0B\n00 01 F5 C8") == just("noise", solax_meter_probe));
    CHECK(found_in("[1, 3, 0, 11, 0, 1, 245, 200]") == just(solax_meter_probe));
    CHECK(found_in("01 03 00 0B 00 01 F5 C9") == just("noise"));
    // Inside a sound frame it is data.
    const std::string carrier = to_hex(solax_frame(fmt::format("01 00 00 0A 13 14 08 {}", solax_meter_probe)));
    CHECK(found_in(carrier.substr(0, 27) + "\n" + carrier.substr(27, 24) + "\n" + carrier.substr(51)) == just(carrier));
}

} // namespace
} // namespace tests
