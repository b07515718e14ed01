#include "gateway/bus/adapters.hpp"
#include "gateway/config/sources.hpp"
#include "gateway/system/temporary.hpp"
#include "tests/support/catch.hpp"

#include <fstream>

namespace gateway::first_steps {
namespace {

using Catch::Matchers::EndsWith;

struct Folder {
    void write(const std::string& name, const std::string& text = "") const {
        create_directories((directory.path() / name).parent_path());
        std::ofstream{directory.path() / name} << text;
    }
    void link(const std::string& name, const std::string& device) const {
        create_directories((directory.path() / name).parent_path());
        std::filesystem::create_symlink("../../" + device, directory.path() / name);
    }
    [[nodiscard]] Config load(const std::string& yaml) const {
        write("site.yaml", yaml);
        return Sources{directory.path() / "site.yaml", {}}.load(Sources::Use::without_buses);
    }

    TemporaryDirectory directory;
};

} // namespace

TEST_CASE_METHOD(Folder, "each adapter is listed once, by a name that outlasts a replug") {
    for (const char* device : {"ttyUSB0", "ttyUSB1", "ttyUSB2", "ttyACM0", "ttyS0"}) {
        write(device);
    }
    link("serial/by-id/usb-1a86_USB_Serial-if00-port0", "ttyUSB1");
    link("serial/by-path/usb-0:1.1", "ttyUSB0");
    link("serial/by-path/usb-0:1.2", "ttyUSB1");
    link("serial/by-id/usb-dresden_ConBee_II-if00", "ttyACM0");
    std::vector<std::string> names;
    for (const auto& [path, foreign] : list_adapters(directory.path())) {
        names.push_back(path.substr(directory.path().string().size()) + (foreign ? "!" : ""));
    }
    CHECK(names == std::vector<std::string>{"/serial/by-id/usb-dresden_ConBee_II-if00!", "/serial/by-path/usb-0:1.1",
                                            "/serial/by-id/usb-1a86_USB_Serial-if00-port0", "/ttyUSB2"});
    CHECK(list_adapters(directory.path() / "none").empty());
}

TEST_CASE_METHOD(Folder, "variables come from the file beside the configuration as systemd would read them") {
    const auto password = [&](const std::string& lines) {
        write("site.env", lines);
        return load("mqtt: {url: broker, password: '${SITE_SECRET}'}").mqtt.value().password;
    };
    CHECK(password("# a comment\n\n SITE_SECRET = a#b=c \r\n") == "a#b=c");
    CHECK(password(R"(SITE_SECRET=' $x\y" ')") == R"( $x\y" )");
    CHECK(password(R"(SITE_SECRET="a\"b\\c\d\$")") == R"(a"b\c\d$)");
    CHECK(password(R"(SITE_SECRET=a\\b\c)") == R"(a\bc)");
    for (const char* wrong :
         {"export SITE_SECRET=hunter2", "hunter2", "SITE_SECRET='hunter2", "SITE_SECRET=hunter2\\"}) {
        CHECK_THROWS_WITH(password(std::string{"A=1\n"} + wrong),
                          EndsWith("site.env:2: write NAME=value or NAME='value' on one line, with no \"export\""));
    }
}

TEST_CASE_METHOD(Folder, "a key from another program is answered with ours") {
    CHECK_THROWS_WITH(load("mqtt: {host: broker}"),
                      EndsWith(R"(did you mean "url"? It holds the host and the port, as in mqtt://host:1883)"));
    CHECK_THROWS_WITH(load("mqtt: {url: broker, user: me}"), EndsWith(R"(did you mean "username"?)"));
    CHECK_THROWS_WITH(load("http: {port: 80}"), EndsWith(R"(did you mean "listen"?)"));
    CHECK_THROWS_WITH(load("buses: [{device: /dev/ttyUSB0}]"), EndsWith(R"(did you mean "port"?)"));
    CHECK_THROWS_WITH(load("mqtt: {url: broker, qso: 1}"), EndsWith(R"(did you mean "qos"?)"));
}

TEST_CASE_METHOD(Folder, "Home Assistant's link is the page's address unless another is given") {
    const auto link_for = [&](const std::string& http) {
        return load("mqtt: {url: broker}\nhttp: " + http).mqtt.value().page_url;
    };
    CHECK(link_for("{listen: 192.168.1.5:81}") == "http://192.168.1.5:81/");
    CHECK_FALSE(link_for("{listen: 0.0.0.0:81}").contains("0.0.0.0"));
    CHECK(link_for("{url: 'https://example.org/solar/'}") == "https://example.org/solar/");
    CHECK(link_for("off").empty());
    for (const char* wrong : {"pi.local", "ftp://pi", "http://", "http://pi:99999/", "http://a b/"}) {
        CHECK_THROWS_AS(link_for(std::string{"{url: '"} + wrong + "'}"), UsageError);
    }
}

} // namespace gateway::first_steps
