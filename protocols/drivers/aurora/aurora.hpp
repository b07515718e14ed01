// Power-One, ABB and Fimer Aurora: one value to a request, and replies that name neither sender nor request.
#pragma once

#include "protocols/families/addressed/dialect.hpp"

namespace protocols::aurora {

/// The commands that are sent. All only read.
enum Read : std::uint8_t {
    state = 50,
    part_number = 52,
    version = 58,
    measurement = 59,
    serial_number = 63,
    manufactured = 65,
    clock = 70,
    firmware = 72,
    energy = 78,
    running_time = 80,
};

/// The first byte of every reply that is not text.
enum Transmission : std::uint8_t { good = 0, unknown_command = 51, no_such_variable = 52, ask_again = 58 };

inline addressed::Query query(Read command, std::uint8_t parameter = 0) {
    return {0, command, {parameter, 0, 0, 0, 0, 0}};
}

const Codec& codec();
/// Whether a reply is six characters, with no state bytes.
bool is_text_reply(ByteView data);
const addressed::Dialect& dialect();
Protocol protocol();

} // namespace protocols::aurora
