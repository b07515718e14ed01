// One Modbus request to its reply: validated here, and on TCP sent by libmodbus.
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
        int socket; ///< for `answer` only
        std::string host;
        bool may_write;
    };
    /// False if the power-limit request is refused at once.
    using OnLimit =
        std::function<bool(const std::string& serial, const mapping::LimitRequest&, const std::string& origin)>;

    Responder(const mapping::Image& image, mapping::MapSettings settings, OnLimit on_limit);

    void reconfigure(mapping::MapSettings settings) { map_.reconfigure(std::move(settings)); }
    /// False if the reply could not be sent whole; the connection must then be closed.
    bool answer(protocols::ByteView request, const Client& client);
    /// For a line that is not a socket: the reply's PDU. `pdu` has at least its function code.
    protocols::Bytes reply_to(int unit, protocols::ByteView pdu, const Client& client);
    [[nodiscard]] bool serves(int unit) { return map_.device(unit) != nullptr; }

private:
    using Result = std::expected<void, mapping::ModbusError>;

    /// Does what is asked. A read leaves its values in `registers_`, and an identification its reply in `identity_`.
    Result carry_out(int unit, protocols::ByteView pdu, const Client& client);
    Result read(int unit, protocols::ByteView pdu);
    Result write(int unit, protocols::ByteView pdu, const Client& client);
    Result identify(int unit, protocols::ByteView pdu);
    bool send_registers(protocols::ByteView request);
    bool send_exception(protocols::ByteView request, mapping::ModbusError error);

    mapping::RegisterMap map_;
    OnLimit on_limit_;
    std::unique_ptr<_modbus, void (*)(_modbus*)> context_;
    std::array<std::uint16_t, 125> registers_{};
    protocols::Bytes identity_;
};

} // namespace gateway
