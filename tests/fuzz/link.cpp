// Fuzzes what a serial server sends in telnet mode, the messages of the local socket, and the journal of the state.
#include "gateway/local/messages.hpp"
#include "gateway/store/journal.hpp"
#include "gateway/system/temporary.hpp"
#include "protocols/wire/telnet.hpp"
#include "tests/fuzz/fuzz.hpp"

#include <boost/crc.hpp>
#include <fmt/format.h>
#include <fstream>

namespace fuzz {
namespace {

/// What reaches the bus's driver, and what goes back to the server.
std::pair<Bytes, Bytes> through_telnet(ByteView stream, std::size_t chunk) {
    protocols::Telnet telnet{true};
    telnet.set_format({19200});
    Bytes data;
    for (Input input{stream}; !input.empty();) {
        protocols::append(data, telnet.receive(input.take(chunk)));
    }
    return {data, telnet.take_output()};
}

void check_telnet(ByteView stream) {
    const auto whole = through_telnet(stream, stream.size());
    require(through_telnet(stream, 1) == whole, "chunking changes nothing");
    require(whole.first.size() <= stream.size(), "no byte is invented");

    protocols::Telnet unforced;
    Bytes heard;
    for (Input input{stream}; !input.empty();) {
        protocols::append(heard, unforced.receive(input.take(1 + stream.size() % 7)));
    }
    if (!unforced.spoken()) {
        require(unforced.take_output().empty(), "nothing is sent to a server that does not speak telnet");
        require(std::ranges::equal(heard, stream.first(heard.size())) && heard.size() + 3 >= stream.size(),
                "the bytes of such a server pass unchanged");
    }

    protocols::Telnet sender{true};
    protocols::Telnet receiver{true};
    // They agree on binary mode, and fall silent.
    for (int round = 0; round < 3; ++round) {
        receiver.receive(sender.take_output());
        sender.receive(receiver.take_output());
    }
    require(sender.take_output().empty(), "a negotiation comes to an end");
    sender.send(stream);
    require(std::ranges::equal(receiver.receive(sender.take_output()), stream), "any bytes survive the escapes");
}

template <class Read> void check_message(std::string_view text, Read read) {
    if (const auto message = read(text)) {
        const std::string line = gateway::encode(*message);
        const auto again = read(line);
        require(!line.contains('\n'), "a message is one line", line);
        require(again && gateway::encode(*again) == line, "a message survives a round trip", line);
    }
}

void check_socket(std::string_view text) {
    check_message(text, gateway::request_in);
    check_message(text, gateway::reply_in);
    check_message(text, gateway::report_in);
    check_message(text, gateway::result_in);
}

/// Mutated text seldom keeps its checksum, so it gets a right one. The documents in it are decoded as at a start.
void check_journal(std::string_view json) {
    static const gateway::TemporaryDirectory directory;
    boost::crc_32_type crc;
    crc.process_bytes(json.data(), json.size());
    std::ofstream{directory.path() / "pvgate.db-recent"} << fmt::format("7 {:08x} {}\n", crc.checksum(), json);
    const gateway::Journal journal{directory.path()};
    require(journal.read({{{"journal"}, "8"}}).documents.empty(), "another run's entries are passed over");
    try {
        gateway::decode(journal.read({{{"journal"}, "7"}}).documents);
    } catch (const gateway::StoreError& error) {
        require(error.kind == gateway::StoreError::Kind::damaged, "nonsense counts as damage", error.what());
    }
}

} // namespace
} // namespace fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const std::string_view text{reinterpret_cast<const char*>(data), size};
    if (fuzz::subject() == "telnet") {
        fuzz::check_telnet({data, size});
    } else if (fuzz::subject() == "socket") {
        fuzz::check_socket(text);
    } else {
        fuzz::check_journal(text);
    }
    return 0;
}
