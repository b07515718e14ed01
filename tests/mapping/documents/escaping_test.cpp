#include "mapping/core/text.hpp"
#include "mapping/documents/payloads.hpp"
#include "mapping/documents/table.hpp"
#include "tests/mapping/rig.hpp"
#include "tests/support/property.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

using namespace tests;

namespace {

bool has_control(std::string_view text) {
    return std::ranges::any_of(text, [](unsigned char c) { return c < 0x20 || c == 0x7F; });
}

} // namespace

TEST_CASE("foreign bytes stay text") {
    const std::string hostile{"a\0\x1B[2J\"\\\xFF", 9};
    CHECK(printable(hostile) == R"(a\x00\x1B[2J"\x5C\xFF)");
    CHECK(JsonWriter{}.add(hostile).finish() == R"("a\u0000\u001b[2J\"\\\\xFF")");
    CHECK(readable("S\u00FCd \u20AC \U0001F31E") == "S\u00FCd \u20AC \U0001F31E");
    CHECK(readable("\xC2\x9B \xC0\xAF \xED\xA0\x80 \xE2\x82") == R"(\xC2\x9B \xC0\xAF \xED\xA0\x80 \xE2\x82)");
}

TEST_CASE("any bytes give valid JSON, and one line with no control character in a table") {
    check_property([](const std::vector<std::uint8_t>& bytes) {
        const std::string text{bytes.begin(), bytes.end()};
        RC_ASSERT(nlohmann::json::accept(report_payload({text, text, text, {Result::refused, text}}, {})));
        const auto json = JsonWriter{}.add(printable(text)).finish();
        RC_ASSERT(nlohmann::json::parse(json).get<std::string>() == printable(text));
        RC_ASSERT(!has_control(point_payload(text)));
        for (const auto& table : {as_columns({{text}}), as_csv({{text}})}) {
            RC_ASSERT(!has_control(trim(table)));
        }
        RC_ASSERT(std::ranges::count(as_markdown({{text}}), '\n') == 2);
    });
}

TEST_CASE("text in a CSV cannot become a formula or another cell, and numbers stay numbers") {
    CHECK(csv_line({"=1+1", "+A1", "-A1", "@SUM(A1)", " =1", "\t=1", "-3.5"}) ==
          "'=1+1,'+A1,'-A1,'@SUM(A1),' =1,\\x09=1,-3.5\r\n");
    CHECK(csv_line({"a,b", "a;=1", "say \"hi\"", "a\n=1"}) == "\"a,b\",\"a;=1\",\"say \"\"hi\"\"\",a\\x0A=1\r\n");
}

TEST_CASE("tables line up by characters, and Markdown cells stay cells") {
    CHECK(as_columns({{"unit", "x"}, {"°C", "y"}, {"\x1B", ""}}) == "unit  x\n°C    y\n\\x1B\n");
    CHECK(as_markdown({{"a", "b"}, {"x|y", "<i>"}}) == "| a | b |\n|---|---|\n| x\\|y | \\<i> |\n");
}
