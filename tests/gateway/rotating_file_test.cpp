#include "gateway/bus/capture_file.hpp"
#include "gateway/config/text_file.hpp"
#include "gateway/system/temporary.hpp"
#include "tests/support/catch.hpp"

#include <fstream>

namespace gateway {

namespace fs = std::filesystem;

TEST_CASE("a full file is rotated between lines, and the oldest is dropped") {
    const TemporaryDirectory directory;
    const std::string path = directory.path() / "bus.txt";
    fs::create_symlink(path, directory.path() / "link");
    const fs::path name = directory.path() / GENERATE("bus.txt", "link");
    for (int start = 0; start < 3; ++start) {
        RotatingFile file{name, {.bytes = 10, .old_files = 2}};
        for (int line = 0; line < 3; ++line) {
            CHECK(file.append(fmt::format("{}.{}\n", start, line)) == 0);
        }
    }
    CHECK(read_file(path + ".2") == "1.1\n1.2\n");
    CHECK(read_file(path + ".1") == "2.0\n2.1\n");
    CHECK(read_file(name) == "2.2\n");
    CHECK_FALSE(fs::exists(path + ".3"));
}

TEST_CASE("a file that cannot be rotated stays within its limit, and goes on when it can") {
    const TemporaryDirectory directory;
    const std::string path = directory.path() / "bus.txt";
    fs::create_directory(path + ".1");
    RotatingFile file{path, {.bytes = 5, .old_files = 1}};
    CHECK(file.append("one\n") == 0);
    CHECK(file.append("two\n") == EISDIR);
    CHECK(read_file(path) == "one\n");
    fs::remove(path + ".1");
    CHECK(file.append("end\n") == 0);
    CHECK(read_file(path + ".1") + read_file(path) == "one\nend\n");
}

TEST_CASE("a capture is rotated at 10 MB") {
    const TemporaryDirectory directory;
    const std::string path = directory.path() / "bus.txt";
    std::ofstream{path} << "#";
    fs::resize_file(path, 9'999'990);
    Loop loop;
    CaptureFile{loop, path}.record(true, protocols::Bytes{0xAA, 0x55});
    CHECK(fs::file_size(path + ".1") == 9'999'990);
    CHECK(read_file(path).ends_with("> AA 55\n"));
}

} // namespace gateway
