#include "protocols/drivers/jfy/jfy.hpp"

#include "protocols/drivers/jfy/reader.hpp"
#include "protocols/drivers/jfy/simulator.hpp"

namespace protocols::jfy {
namespace {

constexpr std::array<registering::Read, 7> queries{{
    {0x45, "query_clock"},
    {0x46, "query_model"},
    {0x47, "query_riello_size"},
    {0x48, "query_slave_a"},
    {0x49, "query_slave_b"},
    {0x4A, "query_dc_injection"},
    {0x4B, "query_versions"},
}};

} // namespace

const registering::Dialect& dialect() {
    static const auto described = [] {
        registering::Dialect jfy{
            .name = "jfy",
            .framing = {.header = {0xA5, 0xA5}, .address_size = 1, .negated_sum = true, .trailer = {0x0A, 0x0D}},
            .codec = registering::codec_of<dialect>(),
            .master = 0x01,
            .assigner = 0x01,
            .register_control = control_register,
            .query_function = 0x40,
            .read_control = control_read,
            .reply_mask = 0xFF,
            .first_address = 0x02,
            .likely_addresses = {0x02, 0x01, 0x03, 0x04, 0x05},
            .first_looks = 2,
            .reregister_as_last_resort = true,
            .longest_back_off = 14,
            .identity = {read_identity, "identity"},
            .live = {read_live, "live data"},
            .description = registering::Read{read_description, "read description"},
            .settings = {{read_settings_description, "read/write description"}, {read_settings, "settings"}},
            .make_reader = make_reader,
        };
        jfy.commands = jfy.register_commands();
        for (const auto& [function, name] : queries) {
            jfy.commands.push_back({name,
                                    Access::query,
                                    control_read,
                                    function,
                                    {},
                                    "the reply's layout is not documented; its bytes are shown"});
        }
        return jfy;
    }();
    return described;
}

Protocol protocol() {
    Protocol jfy = registering::protocol_for(dialect());
    jfy.options = {{"power_scale", {"1", "0.1"}}, {"frequency_scale", {"0.01", "0.1"}}};
    jfy.points = all_points();
    jfy.demo_count = 2;
    add_simulator(jfy);
    return jfy;
}

} // namespace protocols::jfy
