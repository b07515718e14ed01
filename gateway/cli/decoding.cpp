#include "gateway/cli/decoding.hpp"

#include "gateway/bus/explanation.hpp"
#include "mapping/documents/table.hpp"
#include "protocols/common/capture.hpp"
#include "protocols/registry.hpp"

#include <fmt/format.h>

namespace gateway::cli {
namespace {

using protocols::Piece;
using protocols::Protocol;

class Decoder {
public:
    explicit Decoder(bool json) : as_json_(json) { json_.array(); }

    void add(const Protocol& protocol, const Piece& piece, std::size_t line) {
        protocols::Explanation explanation;
        if (piece.frame) {
            auto& interpreter = interpreters_[&protocol];
            interpreter = interpreter ? std::move(interpreter) : protocol.make_interpreter(nobody_, settings_);
            explanation = interpreter->see(*piece.frame);
            ++result_.frames;
        } else {
            explanation.summary = fmt::format("rejected: {}", name_of(piece.frame.error()));
        }
        result_.bytes += piece.bytes.size();
        const std::string hex = protocols::to_hex(piece.bytes);
        if (as_json_) {
            json_.object()
                .add("line", line)
                .add("protocol", protocol.name)
                .add("hex", hex)
                .add("valid", piece.frame.has_value());
            add_explanation(json_, explanation);
            json_.end();
            return;
        }
        mapping::Table table;
        for (const auto& [name, value] : explanation.fields) {
            table.push_back({"", name, value});
        }
        for (const auto& [point, value] : explanation.readings) {
            table.push_back({"", std::string{point.name()}, with_unit(point, value)});
        }
        result_.text += fmt::format("line {}: {}: {}\n  {}\n{}\n", line, protocol.name, explanation.summary, hex,
                                    mapping::as_columns(table));
    }

    Decoding finish() {
        if (as_json_) {
            result_.text = json_.finish() + "\n";
        }
        return std::move(result_);
    }

private:
    bool as_json_;
    mapping::JsonWriter json_;
    protocols::Observer nobody_;
    protocols::DriverSettings settings_;
    std::map<const Protocol*, std::unique_ptr<protocols::Interpreter>> interpreters_;
    Decoding result_;
};

/// For bytes with no valid frame: the protocol that sees the most of a damaged one in them.
const Protocol* likeliest(protocols::ByteView bytes, const Protocol* otherwise) {
    for (const Protocol& protocol : protocols::all_protocols()) {
        for (const Piece& piece : pieces_in(*protocol.codec, bytes)) {
            if (!piece.frame && piece.frame.error() != protocols::Rejection::noise && otherwise == nullptr) {
                return &protocol;
            }
        }
    }
    return otherwise != nullptr ? otherwise : &protocols::all_protocols().front();
}

/// One paste may hold several protocols, as does the capture of a search, so bytes that one finds to be no frame are
/// offered to the others.
void split(Decoder& decoder, protocols::ByteView bytes, std::size_t line, const Protocol*& last, int tries) {
    const Protocol* found = tries > 0 ? protocols::protocol_of(bytes) : nullptr;
    const Protocol* protocol = found != nullptr ? found : likeliest(bytes, last);
    protocols::Bytes rest;
    const auto flush = [&] {
        if (!rest.empty()) {
            split(decoder, std::exchange(rest, {}), line, last, tries - 1);
        }
    };
    for (const Piece& piece : pieces_in(*protocol->codec, bytes)) {
        if (!piece.frame && found != nullptr) {
            protocols::append(rest, piece.bytes);
            continue;
        }
        flush();
        last = found != nullptr ? found : last;
        decoder.add(*protocol, piece, line);
    }
    flush();
}

} // namespace

Decoding decode_frames(std::string_view input, const Protocol* protocol, bool json) {
    Decoder decoder{json};
    const int tries = protocol != nullptr ? 0 : static_cast<int>(protocols::all_protocols().size());
    for (const auto& stretch : protocols::stretches_in(input)) {
        split(decoder, stretch.bytes, stretch.line, protocol, tries);
    }
    return decoder.finish();
}

} // namespace gateway::cli
