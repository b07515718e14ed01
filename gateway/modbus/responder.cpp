#include "gateway/modbus/responder.hpp"

#include <algorithm>
#include <modbus.h>
#include <sys/socket.h>

namespace gateway {
namespace {

using mapping::ModbusError;
using protocols::Bytes;
using protocols::ByteView;

/// Transaction, protocol, length and unit.
constexpr std::size_t header_size = 7;
constexpr std::uint8_t encapsulated = 43;
constexpr std::uint8_t device_identification = 14;

int word_at(ByteView bytes, std::size_t offset) { return bytes[offset] << 8 | bytes[offset + 1]; }

bool is_read(std::uint8_t function) {
    return function == MODBUS_FC_READ_HOLDING_REGISTERS || function == MODBUS_FC_READ_INPUT_REGISTERS;
}

/// By object id, each short enough for all to fit one reply.
std::map<std::uint8_t, std::string> identity_objects(const mapping::Device* device,
                                                     const mapping::GatewayFacts& gateway) {
    std::map<std::uint8_t, std::string> objects{
        {0, "pvgate"}, {1, "pvgate"}, {2, gateway.version}, {4, "pvgate"}, {6, gateway.name}};
    if (device != nullptr) {
        objects = {{0, device->text("manufacturer")},
                   {1, device->text("serial")},
                   {2, device->text("firmware")},
                   {5, device->text("model")},
                   {6, device->text("name")}};
    }
    for (auto& [id, text] : objects) {
        text = text.empty() ? "unknown" : text.substr(0, 46);
    }
    return objects;
}

} // namespace

std::optional<std::size_t> request_size(ByteView stream) {
    if (stream.size() < header_size - 1) {
        return 0;
    }
    const auto length = static_cast<std::size_t>(word_at(stream, 4));
    if (length < 2 || length > 254) {
        return std::nullopt;
    }
    return stream.size() >= header_size - 1 + length ? header_size - 1 + length : 0;
}

Responder::Responder(const mapping::Image& image, mapping::MapSettings settings, OnLimit on_limit)
    : map_(image, std::move(settings)), on_limit_(std::move(on_limit)),
      context_(modbus_new_tcp(nullptr, 0), modbus_free) {}

bool Responder::answer(ByteView request, const Client& client) {
    if (word_at(request, 2) != 0) {
        return true;
    }
    modbus_set_socket(context_.get(), client.socket);
    const ByteView pdu = request.subspan(header_size);
    if (const Result result = carry_out(request[header_size - 1], pdu, client); !result) {
        return send_exception(request, result.error());
    }
    if (pdu[0] != encapsulated) {
        return send_registers(request);
    }
    // libmodbus does not know this function.
    Bytes reply{request.begin(), request.begin() + header_size};
    reply[5] = static_cast<std::uint8_t>(identity_.size() + 1);
    protocols::append(reply, identity_);
    return ::send(client.socket, reply.data(), reply.size(), MSG_NOSIGNAL) == std::ssize(reply);
}

Bytes Responder::reply_to(int unit, ByteView pdu, const Client& client) {
    if (const Result result = carry_out(unit, pdu, client); !result) {
        return {static_cast<std::uint8_t>(pdu[0] | 0x80), static_cast<std::uint8_t>(result.error())};
    }
    if (pdu[0] == encapsulated) {
        return identity_;
    }
    if (!is_read(pdu[0])) {
        // A write is confirmed by its function, its address, and its value or count.
        return {pdu.begin(), pdu.begin() + 5};
    }
    const auto count = static_cast<std::size_t>(word_at(pdu, 3));
    Bytes reply{pdu[0], static_cast<std::uint8_t>(2 * count)};
    for (const std::uint16_t value : std::span{registers_}.first(count)) {
        protocols::append_big_endian(reply, value, 2);
    }
    return reply;
}

Responder::Result Responder::carry_out(int unit, ByteView pdu, const Client& client) {
    if (is_read(pdu[0])) {
        return read(unit, pdu);
    }
    if (pdu[0] == MODBUS_FC_WRITE_SINGLE_REGISTER || pdu[0] == MODBUS_FC_WRITE_MULTIPLE_REGISTERS) {
        return write(unit, pdu, client);
    }
    return pdu[0] == encapsulated ? identify(unit, pdu) : std::unexpected(ModbusError::illegal_function);
}

Responder::Result Responder::read(int unit, ByteView pdu) {
    const int count = pdu.size() == 5 ? word_at(pdu, 3) : 0;
    if (count < 1 || count > MODBUS_MAX_READ_REGISTERS) {
        return std::unexpected(ModbusError::illegal_value);
    }
    return map_.read(unit, word_at(pdu, 1), std::span{registers_}.first(static_cast<std::size_t>(count)));
}

Responder::Result Responder::write(int unit, ByteView pdu, const Client& client) {
    if (!client.may_write) {
        return std::unexpected(ModbusError::illegal_function);
    }
    const bool single = pdu[0] == MODBUS_FC_WRITE_SINGLE_REGISTER;
    const std::size_t data = single ? 3 : 6;
    const std::size_t count = single || pdu.size() < data ? 1 : static_cast<std::size_t>(word_at(pdu, 3));
    if (count < 1 || count > MODBUS_MAX_WRITE_REGISTERS || pdu.size() != data + 2 * count ||
        (!single && pdu[5] != 2 * count)) {
        return std::unexpected(ModbusError::illegal_value);
    }
    const mapping::Device* device = map_.device(unit);
    if (device == nullptr) {
        return std::unexpected(ModbusError::no_such_unit);
    }
    for (std::size_t i = 0; i < count; ++i) {
        registers_.at(i) = static_cast<std::uint16_t>(word_at(pdu, data + 2 * i));
    }
    const auto limit = mapping::limit_after_write(*device, word_at(pdu, 1), std::span{registers_}.first(count));
    if (!limit) {
        return std::unexpected(limit.error());
    }
    if (!on_limit_(device->serial(), *limit, "modbus " + client.host)) {
        return std::unexpected(device->link() == mapping::Link::online ? ModbusError::device_failure
                                                                       : ModbusError::no_answer);
    }
    return {};
}

Responder::Result Responder::identify(int unit, ByteView pdu) {
    enum Code : std::uint8_t { basic = 1, single = 4 };
    constexpr std::uint8_t regular_and_single_access = 0x82;
    if (pdu.size() < 2 || pdu[1] != device_identification) {
        return std::unexpected(ModbusError::illegal_function);
    }
    if (pdu.size() != 4 || pdu[2] < basic || pdu[2] > single) {
        return std::unexpected(ModbusError::illegal_value);
    }
    const mapping::Device* device = map_.device(unit);
    if (device == nullptr) {
        return std::unexpected(ModbusError::no_such_unit);
    }
    auto objects = identity_objects(mapping::RegisterMap::is_gateway(unit) ? nullptr : device, map_.gateway());
    std::erase_if(objects, [&](const auto& object) {
        return pdu[2] == single ? object.first != pdu[3] : pdu[2] == basic && object.first > 2;
    });
    if (objects.empty()) {
        return std::unexpected(ModbusError::illegal_address);
    }
    // A stream that starts from an unknown object starts from the first.
    if (const auto start = objects.find(pdu[3]); start != objects.end()) {
        objects.erase(objects.begin(), start);
    }
    identity_ = {encapsulated,
                 device_identification,
                 pdu[2],
                 regular_and_single_access,
                 0,
                 0,
                 static_cast<std::uint8_t>(objects.size())};
    for (const auto& [id, text] : objects) {
        identity_.insert(identity_.end(), {id, static_cast<std::uint8_t>(text.size())});
        protocols::append_text(identity_, text, text.size());
    }
    return {};
}

bool Responder::send_registers(ByteView request) {
    // A view of just the registers asked for. The request is valid, so modbus_reply never sleeps or flushes.
    modbus_mapping_t view{};
    view.start_registers = view.start_input_registers = word_at(request, header_size + 1);
    view.nb_registers = view.nb_input_registers = static_cast<int>(registers_.size());
    view.tab_registers = view.tab_input_registers = registers_.data();
    return modbus_reply(context_.get(), request.data(), static_cast<int>(request.size()), &view) > 0;
}

bool Responder::send_exception(ByteView request, ModbusError error) {
    std::array<std::uint8_t, MODBUS_TCP_MAX_ADU_LENGTH> copy{};
    std::ranges::copy(request, copy.begin());
    // libmodbus adds 0x80, which would turn a function above 127 into a reply that looks normal.
    copy[header_size] &= 0x7F;
    return modbus_reply_exception(context_.get(), copy.data(), static_cast<unsigned>(error)) > 0;
}

} // namespace gateway
