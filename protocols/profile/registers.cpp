#include "protocols/profile/registers.hpp"

#include "protocols/wire/modbus_frame.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace protocols::profile {

std::string Range::text() const {
    const std::string_view name = table == Table::input ? "input" : "holding";
    return count == 1 ? fmt::format("{} register {}", name, start)
                      : fmt::format("{} registers {} to {}", name, start, end() - 1);
}

Frame request_for(std::uint16_t unit, const Range& range) {
    Frame frame{.destination = unit, .function = static_cast<std::uint8_t>(range.table)};
    append_big_endian(frame.data, range.start, 2);
    append_big_endian(frame.data, range.count, 2);
    return frame;
}

std::optional<Range> range_of(const Frame& request) {
    if ((request.function != 3 && request.function != 4) || request.data.size() != 4) {
        return std::nullopt;
    }
    const ByteView data = request.data;
    return Range{Table{request.function}, static_cast<int>(big_endian(data.first(2))),
                 static_cast<int>(big_endian(data.last(2)))};
}

bool is_refusal(const Frame& reply) { return rtu::exception_in(reply) >= 1 && rtu::exception_in(reply) <= 3; }

void Registers::store(const Range& range, ByteView bytes) {
    for (int address = range.start; address < range.end(); ++address, bytes = bytes.subspan(2)) {
        words_[{range.table, address}] = {bytes[0], bytes[1]};
    }
}

bool Registers::take(const Range& range, const Frame& reply) {
    if (rtu::exception_in(reply) != 0 || std::ssize(reply.data) != 1 + 2 * range.count) {
        return false;
    }
    store(range, ByteView{reply.data}.subspan(1));
    return true;
}

std::optional<Bytes> Registers::bytes(const Range& range) const {
    Bytes bytes;
    auto word = words_.find({range.table, range.start});
    for (int address = range.start; address < range.end(); ++address, ++word) {
        if (word == words_.end() || word->first != std::pair{range.table, address}) {
            return std::nullopt;
        }
        append(bytes, word->second);
    }
    return bytes;
}

bool Registers::refused(const Range& range) const {
    constexpr int addresses = 0x10000;
    return range.end() > addresses ||
           std::ranges::any_of(refused_, [&](const Range& one) { return range.covers(one); });
}

std::optional<int> Registers::next_run(int address) const {
    for (auto word = words_.upper_bound({Table::holding, address});
         word != words_.end() && word->first.first == Table::holding; ++word) {
        if (!words_.contains({Table::holding, word->first.second - 1})) {
            return word->first.second;
        }
    }
    return std::nullopt;
}

std::optional<Bytes> Lookup::bytes(const Range& range) {
    auto found = registers.bytes(range);
    if (!found && !registers.refused(range)) {
        missing = missing.value_or(range);
        ++misses;
    }
    return found;
}

std::optional<int> Lookup::word(int holding_address) {
    const auto found = bytes({Table::holding, holding_address, 1});
    return found ? std::optional{static_cast<int>(big_endian(*found))} : std::nullopt;
}

} // namespace protocols::profile
