#include "mapping/core/text.hpp"
#include "protocols/drivers/kaco/kaco.hpp"
#include "protocols/drivers/kaco/lines.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace protocols::kaco {
namespace {

constexpr std::size_t longest_line = 240;
constexpr std::size_t request_header = 4; ///< "#aac"
constexpr std::size_t reply_header = 5;   ///< LF "*aac"

/// Where the printable characters that begin at `from` end; the size of the text if they have not yet.
std::size_t end_of_text(std::string_view text, std::size_t from) {
    const auto* end = std::find_if(text.begin() + std::min(from, text.size()), text.end(),
                                   [](char character) { return character < ' ' || character > '~'; });
    return static_cast<std::size_t>(end - text.begin());
}

std::optional<addressed::Address> address_in(std::string_view digits) {
    return digits.find_first_not_of("0123456789") == std::string_view::npos
               ? std::optional{static_cast<addressed::Address>(mapping::parse_integer(digits).value_or(0))}
               : std::nullopt;
}

/// Both checks cover all from the star to the space before them.
ByteView checked_part(ByteView line, std::size_t check) { return line.subspan(1, check - 1); }

bool has_sum_at(ByteView line, std::size_t place) {
    return line[place - 1] == ' ' && line[place] == (byte_sum(checked_part(line, place)) & 0xFF);
}

Cut cut_request(std::string_view text) {
    const std::size_t end = end_of_text(text, 0);
    const auto address = address_in(text.substr(1, 2));
    // Only the telegrams that set something are longer.
    if (!address || (end > request_header && text[3] != 'b')) {
        return Cut::rejected(Rejection::noise);
    }
    if (end == text.size()) {
        return {};
    }
    if (end < request_header || text[end] != '\r') {
        return Cut::rejected(Rejection::noise);
    }
    return {end + 1, Frame{master, *address, 0, static_cast<std::uint8_t>(text[3]),
                           bytes_of(text.substr(request_header, end - request_header))}};
}

/// An xi sends its counters with no header and no check, and sometimes ends them with NUL.
Cut cut_bare_counters(std::string_view text) {
    const std::size_t end = text.find_first_not_of(" 0123456789:", 1);
    if (end == std::string_view::npos) {
        return {};
    }
    const std::string_view line = text.substr(1, end - 1);
    if ((text[end] == '\r' || text[end] == '\0') && counters_in(line)) {
        return {end + 1, Frame{addressed::unnamed, master, 0, counters, bytes_of(line)}};
    }
    // Some masters end a request with CR and LF.
    return {1};
}

/// A sum can be any byte, so the CR is looked for only behind it.
std::optional<std::size_t> sum_place_in(std::uint8_t letter, std::string_view text) {
    const std::string_view data = text.substr(reply_header);
    std::optional<std::size_t> place;
    if (letter >= measurements && letter <= counters) {
        place = place_of_sum(data);
    } else if (letter == type_name) {
        const std::size_t space = data.find(' ', data.find_first_not_of(' '));
        place = space == std::string_view::npos ? end_of_text(data, 0) : std::min(space + 1, end_of_text(data, 0));
    }
    return place ? std::optional{*place + reply_header} : std::nullopt;
}

std::optional<Rejection> fault_in(ByteView line, std::optional<std::size_t> sum) {
    const std::uint8_t letter = line[reply_header - 1];
    const std::string_view data = chars_of(line.subspan(reply_header));
    if (sum) {
        return has_sum_at(line, *sum) ? std::nullopt : std::optional{Rejection::checksum};
    }
    if (letter == generic || letter == serial_number) {
        const bool sound =
            data.size() > 4 && data.ends_with(fmt::format(" {:04X}", crc_x25(checked_part(line, line.size() - 4))));
        return sound ? std::nullopt : std::optional{Rejection::checksum};
    }
    const bool fits =
        letter == firmware || (letter == in_parts && data.empty()) || (letter == counters && counters_in(data));
    return fits ? std::nullopt : std::optional{Rejection::malformed};
}

Cut cut_reply(ByteView bytes) {
    const std::string_view text = chars_of(bytes);
    const auto address = address_in(text.substr(2, 2));
    if (!address) {
        return Cut::rejected(Rejection::malformed);
    }
    if (text.size() <= reply_header) {
        return {};
    }
    const std::uint8_t letter = bytes[reply_header - 1];
    const auto sum = sum_place_in(letter, text);
    const std::size_t end = end_of_text(text, sum ? *sum + 1 : reply_header);
    if (end == text.size()) {
        return {};
    }
    if (const auto fault = text[end] == '\r' ? fault_in(bytes.first(end), sum) : Rejection::malformed) {
        return Cut::rejected(*fault);
    }
    return {end + 1, Frame{*address, master, 0, letter, bytes_of(text.substr(reply_header, end - reply_header))}};
}

Cut cut(ByteView bytes) {
    bytes = bytes.first(std::min(bytes.size(), longest_line));
    const std::string_view text = chars_of(bytes);
    Cut cut = Cut::rejected(Rejection::noise);
    if (text.starts_with('#')) {
        cut = cut_request(text);
    } else if (text.starts_with("\n*")) {
        cut = cut_reply(bytes);
    } else if (text.starts_with('\n')) {
        cut = cut_bare_counters(text);
    }
    return cut.size == 0 && text.size() == longest_line ? Cut::rejected(Rejection::malformed) : cut;
}

bool is_request(const Frame& frame) { return frame.source == master; }

Bytes encode(const Frame& frame) {
    const auto letter = static_cast<char>(frame.function);
    const std::string header = is_request(frame)                    ? fmt::format("#{:02}{}", frame.destination, letter)
                               : frame.source == addressed::unnamed ? "\n"
                                                                    : fmt::format("\n*{:02}{}", frame.source, letter);
    return bytes_of(fmt::format("{}{}\r", header, chars_of(frame.data)));
}

std::optional<Rejection> mismatch(const Frame& request, const Frame& reply) {
    if (reply.source != addressed::unnamed && reply.source != request.destination) {
        return Rejection::foreign;
    }
    const bool other_format =
        request.function == measurements && (reply.function == generic || reply.function == in_parts);
    return other_format || reply.function == request.function ? std::nullopt : std::optional{Rejection::unexpected};
}

} // namespace

const Codec& codec() {
    static const Codec kaco{
        .encode = encode, .cut = cut, .is_request = is_request, .mismatch = mismatch, .filler = {'\n'}};
    return kaco;
}

} // namespace protocols::kaco
