#include "gateway/cli/commands.hpp"
#include "gateway/cli/decoding.hpp"
#include "gateway/config/error.hpp"
#include "gateway/config/profile.hpp"
#include "gateway/system/fd.hpp"
#include "mapping/core/text.hpp"

#include <fcntl.h>
#include <filesystem>
#include <unistd.h>

namespace gateway::cli {
namespace {

/// Takes what is there at each read, so that a capture that is still being written is explained as it grows.
void feed_from(int descriptor, const std::string& name, Decoder& decoder) {
    std::array<char, 16384> buffer{};
    while (const auto size = ::read(descriptor, buffer.data(), buffer.size())) {
        if (size < 0) {
            throw UsageError(name, error_text());
        }
        decoder.feed({buffer.data(), static_cast<std::size_t>(size)});
    }
}

void feed_input(const std::vector<std::string>& words, Decoder& decoder) {
    std::error_code error;
    if (words.empty() || words == std::vector<std::string>{"-"}) {
        if (::isatty(STDIN_FILENO) == 1) {
            std::fputs("Paste hex, then press Ctrl-D.\n", stderr);
        }
        feed_from(STDIN_FILENO, "/dev/stdin", decoder);
    } else if (words.size() == 1 && std::filesystem::exists(words[0], error)) {
        const Fd file{::open(words[0].c_str(), O_RDONLY | O_CLOEXEC | O_NOCTTY)};
        if (!file) {
            throw UsageError(words[0], error_text());
        }
        feed_from(file.get(), words[0], decoder);
    } else {
        decoder.feed(mapping::join(words, " "));
    }
}

} // namespace

int decode(const Arguments& arguments) {
    const protocols::Protocol* protocol = arguments.protocol.empty() ? nullptr : &protocol_named(arguments.protocol);
    const protocols::DeviceList devices{
        .profile = arguments.profile.empty() ? nullptr : read_profile(flag_value("--profile", arguments.profile), {}),
        .catalogue = profile_catalogue};
    Decoder decoder{protocol, arguments.json, print, devices};
    feed_input(arguments.words, decoder);
    decoder.finish();
    if (decoder.bytes() == 0) {
        throw UsageError("found no hex bytes; give them like \"AA 55 01 00\", or give the name of a file that exists");
    }
    if (decoder.frames() == 0) {
        throw std::runtime_error(
            std::to_string(decoder.bytes()) +
            " bytes, but no valid frame; check that they are complete, and the baud rate of the capture");
    }
    return 0;
}

} // namespace gateway::cli
