#include "gateway/cli/commands.hpp"
#include "gateway/cli/decoding.hpp"
#include "gateway/config/text_file.hpp"
#include "mapping/core/text.hpp"

#include <unistd.h>

namespace gateway::cli {
namespace {

std::string input_text(const std::vector<std::string>& words) {
    const bool from_stdin = words.empty() || words == std::vector<std::string>{"-"};
    if (from_stdin && ::isatty(STDIN_FILENO) == 1) {
        std::fputs("Paste hex, then press Ctrl-D.\n", stderr);
    }
    std::error_code error;
    if (from_stdin || (words.size() == 1 && std::filesystem::exists(words[0], error))) {
        const std::string file = from_stdin ? "/dev/stdin" : words[0];
        return decode_text(read_file(file, largest_capture), file);
    }
    return mapping::join(words, " ");
}

} // namespace

int decode(const Arguments& arguments) {
    const protocols::Protocol* protocol = arguments.protocol.empty() ? nullptr : &protocol_named(arguments.protocol);
    const Decoding decoding = decode_frames(input_text(arguments.words), protocol, arguments.json);
    if (decoding.bytes == 0) {
        throw UsageError("found no hex bytes; give them like \"AA 55 01 00\", or give the name of a file that exists");
    }
    print(decoding.text);
    if (decoding.frames == 0) {
        throw std::runtime_error(
            std::to_string(decoding.bytes) +
            " bytes, but no valid frame; check that they are complete, and the baud rate of the capture");
    }
    return 0;
}

} // namespace gateway::cli
