#include "protocols/paste/modbus.hpp"

#include "protocols/wire/modbus_frame.hpp"
#include "protocols/wire/modbus_watch.hpp"

#include <fmt/format.h>

namespace protocols::paste {
using namespace rtu;

std::optional<std::size_t> modbus_frame_size(ByteView bytes, bool at_boundary) {
    if (bytes[0] == 0 || (bytes.size() > 1 && function_of(bytes[1]) == nullptr)) {
        return std::nullopt;
    }
    if (bytes.size() < (at_boundary ? exception_size : modbus_read_size)) {
        return 0;
    }
    if (!at_boundary) {
        return is_modbus_read(bytes.first(modbus_read_size)) ? std::optional{modbus_read_size} : std::nullopt;
    }
    // A line is whole when it gets here, so its end is as good as a pause.
    const Cut cut = codec.cut_at_pause(bytes);
    if (cut.result && *cut.result) {
        return cut.size;
    }
    return codec.cut(bytes).size == 0 ? std::optional<std::size_t>{0} : std::nullopt;
}

Explanation explain_modbus(ByteView frame) {
    const Function& function = *function_of(frame[1]);
    const bool exception = (frame[1] & exception_flag) != 0;
    const bool request = !exception && frame.size() == sizes_of(frame)[0];
    Explanation explanation{
        .summary = fmt::format("{}: {}", request ? "request" : "reply", function.name),
        .fields = {{"address", std::to_string(frame[0])}, {"function", fmt::format("0x{:02X}", frame[1])}}};
    auto& fields = explanation.fields;
    ByteView data = frame.subspan(2, frame.size() - 4);
    if (exception) {
        fields.emplace_back("exception", exception_text(data[0]));
    } else if (request || function.layout != Layout::read) {
        fields.emplace_back("start", fmt::format("0x{:04X}", big_endian(data.first(2))));
        fields.emplace_back(function.layout == Layout::write_one ? "value" : "count",
                            std::to_string(big_endian(data.subspan(2, 2))));
        data = data.subspan(4);
    }
    if (data.size() > 1) {
        fields.emplace_back("data", to_hex(data.subspan(1))); // after their count
    }
    fields.emplace_back("note",
                        request ? "a Modbus request (RTU), as from a SolaX in meter mode, which then answers no polls"
                                : "a Modbus reply (RTU), as from a meter");
    return explanation;
}

} // namespace protocols::paste
