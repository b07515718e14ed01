// The rows of frames_addressed.tsv, which credits those who captured them.
#pragma once

#include <string>
#include <vector>

namespace tests::captures {

struct Row {
    std::string protocol;
    bool request;
    std::string hex;
    std::string expected;
    bool begins_conversation;
};

const std::vector<Row>& addressed_rows();
bool is_addressed(std::string_view protocol);
/// Those that are one frame and nothing else, in the spelling that we would send.
std::vector<std::string_view> sound_frames_of(std::string_view protocol);

} // namespace tests::captures
