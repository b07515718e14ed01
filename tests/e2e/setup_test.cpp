#include "gateway/config/text_file.hpp"
#include "mapping/core/text.hpp"
#include "tests/e2e/rig/gateway.hpp"

namespace e2e {
namespace {

struct Desk {
    [[nodiscard]] Finished setup(Words words, std::string_view typed = "") const {
        words.insert(words.begin(), {"setup", "-o", file});
        return pvgate(words, typed);
    }
    [[nodiscard]] std::string written() const { return gateway::read_file(file); }

    gateway::TemporaryDirectory folder;
    std::filesystem::path file = folder.path() / "pvgate.yaml";
};

} // namespace

TEST_CASE_METHOD(Desk, "setup asks until the login works and writes a file that the gateway runs on") {
    const std::string password = R"(#p "a${s}\ )";
    write_file(folder.path() / "users", "");
    REQUIRE(run({"mosquitto_passwd", "-b", folder.path() / "users", "owner", password}).status == 0);
    std::filesystem::permissions(folder.path(), std::filesystem::perms::all);
    std::filesystem::permissions(folder.path() / "users", std::filesystem::perms{0644});
    const Broker broker{fmt::format("password_file {}/users\n", folder.path().string())};
    const Wire roof{solax(captures::solax_live_50)};
    const std::string host = fmt::format("127.0.0.1:{}", broker.port());
    const auto done = setup(
        {roof.port()}, fmt::format("ftp://x\n{0}\nowner\nwrong\n\n{0}\nowner\n{1}\n{2}\nKüche: \"Süd\"\nperhaps\nn\n",
                                   host, password, std::string(300, 'x')));
    INFO(done.err);
    REQUIRE(done.status == 0);
    CHECK(done.err.contains("must look like mqtt://"));
    CHECK(occurrences(done.err, "has accepted the login") == 1);
    CHECK(done.err.contains("555 W now"));
    CHECK_FALSE(done.err.contains(password));
    CHECK(occurrences(written(), "\n") < 25);
    CHECK(status(file).permissions() == std::filesystem::perms{0600});
    CHECK(pvgate({"check", "-c", file}).status == 0);
    CHECK(broker.heard("").empty());

    const Gateway gateway{written()};
    CHECK(eventually([&] { return broker.last(solax_topics + "state").contains(R"("name":"Küche: \"Süd\"")"); }));
}

TEST_CASE_METHOD(Desk, "setup never overwrites unasked and writes nothing when it fails") {
    const Wire roof{solax(captures::solax_live_50)};
    const Broker strict{"allow_anonymous false\n"};
    CHECK(setup({roof.port(), "--yes", "--mqtt", fmt::format("127.0.0.1:{}", strict.port())}).status == 1);
    CHECK(setup({"/dev/no-such-adapter", "--yes"}).err.contains("no such device"));
    CHECK(setup({roof.port()}).err.contains("With --yes"));
    CHECK(std::filesystem::is_empty(folder.path()));

    write_file(file, "mine");
    CHECK(setup({roof.port(), "--yes"}).status == 2);
    CHECK(setup({roof.port()}, "\n").status == 2);
    CHECK(written() == "mine");
    CHECK(roof.heard().empty());
    CHECK(setup({roof.port(), "--protocol", "solax"}, "y\n\n\ny\n").status == 0);
    CHECK(written().contains("listen: 0.0.0.0:8080"));
    CHECK(gateway::read_file(file.string() + ".old") == "mine");
}

TEST_CASE_METHOD(Desk, "setup at night says so and its file works in the morning") {
    Wire roof{[](const std::string&) { return ""; }};
    const auto done = setup({roof.port(), "--yes"});
    REQUIRE(done.status == 0);
    CHECK(done.err.contains("At night"));
    const Gateway gateway{written()};
    roof.play(solax(captures::solax_live_50));
    CHECK(gateway.serves(1, sunspec_watts, 555));
}

TEST_CASE_METHOD(Desk, "setup asks whether a meter sits at the grid") {
    const Simulator meter{{"modbus", "--model", "sdm630"}};
    REQUIRE(setup({meter.port(), "--protocol", "modbus", "--addresses", "1"}, "\nMains\ny\n\n").status == 0);
    CHECK(pvgate({"check", "-c", file}).out.contains("sdm630 at 1, role grid"));
}

TEST_CASE("every command has help with examples that parse and a mistyped one gets a suggestion") {
    const std::string listed = pvgate({"complete", ""}).out;
    REQUIRE(occurrences(listed, "\n") == 17);
    for (const auto name : mapping::split(mapping::trim(listed), '\n')) {
        const std::string help = pvgate({"help", std::string{name}}).out;
        CAPTURE(help);
        REQUIRE(help.contains("Examples:"));
        CHECK(help == pvgate({std::string{name}, "--help"}).out);
        for (const auto line :
             mapping::split(mapping::trim(std::string_view{help}.substr(help.find("Examples:") + 9)), '\n')) {
            const auto words = mapping::split(mapping::trim(line.substr(0, line.find('>'))), ' ');
            Words example{words.begin() + 1, words.end()};
            example.emplace_back("--help");
            CHECK(pvgate(example).status == 0);
        }
    }
    for (const Words& words : {Words{"stauts"}, Words{"help", "stauts"}}) {
        const auto mistyped = pvgate(words);
        CHECK(mistyped.status == 2);
        CHECK(mistyped.err.contains("did you mean \"status\"?"));
    }
    CHECK(pvgate({"run", "--protocl=solax"}).err.contains("did you mean \"--protocol\"?"));
}

TEST_CASE("bash completes commands and flags and their values") {
    const auto offers = [](const std::string& words) {
        return run({"bash", "-c",
                    fmt::format(
                        R"(source {}/docker/pvgate.bash; COMP_WORDS=(pvgate {}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1)); _pvgate {}; echo "${{COMPREPLY[*]}}")",
                        PVGATE_SOURCE_DIR, words, PVGATE_BINARY)})
            .out;
    };
    CHECK(offers("re") == "read reload rebase\n");
    CHECK(offers("read --pro") == "--protocol --profile\n");
    CHECK(offers("read x --protocol sol") == "solax solarmax\n");
    CHECK(offers("set --serial A /dev/x power_lim") == "power_limit\n");
    CHECK(offers("check -c ''") == "\n");
}

TEST_CASE("the map describes every register and narrows to words and warns of a bus that is not searched") {
    const Wire roof{danfoss()};
    const Simulator meter{{"modbus", "--model", "sdm630"}};
    const Gateway gateway{one_bus(roof.port(), "comlynx") +
                          fmt::format("    addresses: [2.12.55]\n  - {{port: {}, devices: [{{address: 1}}]}}\n  - "
                                      "{{name: barn, port: /dev/no-such-adapter}}\n",
                                      meter.port())};
    REQUIRE(eventually([&] { return occurrences(gateway.command({"map"}).err, "warning") == 1; }));
    const auto all = gateway.command({"map", "--json"});
    CHECK(all.err.contains("the bus \"barn\" has not been searched yet"));
    CHECK(all.out.contains("203.W"));
    CHECK_FALSE(all.out.contains("\"description\":null"));
    const std::string one = gateway.command({"map", "--format", "csv", "010001N101", "103.W", "AC POWER"}).out;
    CHECK(occurrences(one, "\n") == 2);
    CHECK(one.contains(",40084,"));
}

} // namespace e2e
