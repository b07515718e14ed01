#include "protocols/drivers/solax/solax.hpp"

#include "protocols/drivers/solax/commands.hpp"
#include "protocols/drivers/solax/look_alike.hpp"
#include "protocols/drivers/solax/points.hpp"
#include "protocols/drivers/solax/simulator.hpp"
#include "protocols/families/registering/framing.hpp"

namespace protocols::solax {
namespace {

const registering::Framing framing{.header = {0xAA, 0x55}, .address_size = 2, .negated_sum = false};

const Codec codec{
    .encode = [](const Frame& frame) { return framing.encode(frame); },
    .cut = [](ByteView bytes) { return framing.cut(bytes); },
    .is_request = registering::is_request,
    .mismatch = [](const Frame& request, const Frame& reply) { return dialect().mismatch(request, reply); },
};

} // namespace

const registering::Dialect& dialect() {
    static const auto described = [] {
        registering::Dialect solax{
            .name = "solax",
            .codec = &codec,
            .master = 0x0100,
            .assigner = 0x0000,
            .register_control = control_register,
            .query_function = 0x00,
            .read_control = control_read,
            .reply_mask = 0x80,
            .first_address = 0x0A,
            // 0x10 is where other programs put an Eversolar, which is worth naming.
            .likely_addresses = {0x0A, 0x0B, 0x0C, 0x0D, 0x01, 0x02, 0x03, 0x10},
            .placeholder = "12345677654321",
            .identity = {read_identity, "identity"},
            .live = {read_live, "live data"},
            .settings = {{read_settings, "settings"}},
            .commands = commands(),
            .payload = payload,
            .make_reader = make_reader,
            .look_alike = look_alike,
        };
        std::ranges::copy(solax.register_commands(), std::back_inserter(solax.commands));
        return solax;
    }();
    return described;
}

Protocol protocol() {
    Protocol solax = registering::protocol_for(dialect());
    solax.points = make_reader()->points();
    solax.models = {"x1-mini", "x1-boost"};
    solax.simulate = simulate;
    return solax;
}

} // namespace protocols::solax
