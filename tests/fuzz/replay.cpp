// Stands in for libFuzzer where that is not used: runs a target once on each file of the folder that is named.
#include "gateway/config/text_file.hpp"
#include "tests/fuzz/fuzz.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size);

int main(int count, char** words) try {
    fuzz::require(count == 2, "the one argument is a folder");
    for (const auto& entry : std::filesystem::directory_iterator{std::span{words, 2}[1]}) {
        const protocols::Bytes input = protocols::bytes_of(gateway::read_file(entry.path()));
        LLVMFuzzerTestOneInput(input.data(), input.size());
    }
} catch (const std::exception& error) {
    fuzz::require(false, "nothing is thrown", error.what());
}
