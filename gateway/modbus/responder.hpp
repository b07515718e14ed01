// One Modbus request to its reply: validated here, and sent by libmodbus.
#pragma once

#include "mapping/registers/register_map.hpp"
#include "protocols/wire/bytes.hpp"

#include <memory>

struct _modbus;

namespace gateway {

/// The size of the request that `stream` begins with: 0 while more is needed, and nothing if it cannot be one.
std::optional<std::size_t> request_size(protocols::ByteView stream);

class Responder {
public:
    struct Client {
        int socket;
        std::string host;
        bool may_write;
    };
    /// False if the power-limit request is refused at once.
    using OnLimit =
        std::function<bool(const std::string& serial, const mapping::LimitRequest&, const std::string& origin)>;

    Responder(const mapping::Image& image, mapping::MapSettings settings, OnLimit on_limit);

    /// False if the reply could not be sent whole; the connection must then be closed.
    bool answer(protocols::ByteView request, const Client& client);

private:
    using Result = std::expected<void, mapping::ModbusError>;

    Result read(int unit, protocols::ByteView pdu);
    Result write(int unit, protocols::ByteView pdu, const Client& client);
    std::expected<protocols::Bytes, mapping::ModbusError> identify(int unit, protocols::ByteView pdu);
    bool send_registers(protocols::ByteView request);
    bool send_exception(protocols::ByteView request, mapping::ModbusError error);

    mapping::RegisterMap map_;
    OnLimit on_limit_;
    std::unique_ptr<_modbus, void (*)(_modbus*)> context_;
    std::array<std::uint16_t, 125> registers_{};
};

} // namespace gateway
