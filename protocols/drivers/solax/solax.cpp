#include "protocols/drivers/solax/solax.hpp"

#include "protocols/drivers/solax/commands.hpp"
#include "protocols/drivers/solax/points.hpp"
#include "protocols/drivers/solax/simulator.hpp"

namespace protocols::solax {

const registering::Dialect& dialect() {
    static const auto described = [] {
        registering::Dialect solax = registering::aa55::common_dialect();
        solax.name = "solax";
        solax.assigner = 0x0000;
        solax.first_address = 0x0A;
        // 0x10 is where other programs put an Eversolar, which is worth naming.
        solax.likely_addresses = {0x0A, 0x0B, 0x0C, 0x0D, 0x01, 0x02, 0x03, 0x10};
        solax.placeholder = "12345677654321";
        solax.settings = {{read_settings, "settings"}};
        solax.commands = commands();
        solax.payload = payload;
        solax.make_reader = make_reader;
        solax.look_alike = registering::aa55::not_a_solax;
        std::ranges::copy(solax.register_commands(), std::back_inserter(solax.commands));
        return solax;
    }();
    return described;
}

Protocol protocol() {
    Protocol solax = registering::protocol_for(dialect());
    solax.shown_by = registering::aa55::shows_solax;
    solax.points = make_reader()->points();
    solax.models = {"x1-mini", "x1-boost"};
    solax.demo_count = 1;
    solax.simulate = simulate;
    return solax;
}

} // namespace protocols::solax
