#include "protocols/drivers/modbus/modbus.hpp"

#include "protocols/drivers/modbus/identity.hpp"
#include "protocols/drivers/modbus/interpreter.hpp"
#include "protocols/drivers/modbus/node.hpp"
#include "protocols/drivers/modbus/search.hpp"
#include "protocols/drivers/modbus/simulator.hpp"
#include "protocols/wire/modbus_frame.hpp"

namespace protocols::modbus {
namespace {

using addressed::Address;
using addressed::Surroundings;

std::optional<Address> parse_address(std::string_view text) { return address_within(text, 1, highest_address); }

std::unique_ptr<Driver> make_driver(Channel& channel, Observer& observer, DriverSettings settings) {
    tune(channel, channel.format());
    settings.sighted = {};
    // Addresses alone do not say how the line is set, so they are searched for at every format.
    const bool searches = settings.devices.listed.empty() && formats_for(channel).size() > 1;
    const std::vector<Address> only = searches ? std::exchange(settings.addresses, {}) : std::vector<Address>{};
    if (!only.empty()) {
        std::erase_if(settings.known, [&](const Identity& known) {
            return std::ranges::count(only, parse_address(known.address)) == 0;
        });
    }
    const addressed::Parts parts{
        .parse_address = parse_address,
        .make_node = [company = std::make_shared<Company>()](
                         Address address, const Surroundings& around) { return make_node(address, around, company); },
        .make_search = [only](const Surroundings& around) { return make_search(around, only); },
    };
    return addressed::make_driver(parts, channel, observer, settings);
}

Frame error_reply(Frame reply, unsigned variant) {
    constexpr std::array<std::uint8_t, 2> passing{4, 6};
    reply.function |= rtu::exception_flag;
    reply.data = {passing.at(variant % passing.size())};
    return reply;
}

} // namespace

Protocol protocol() {
    return {
        .name = std::string{protocol_name},
        .codec = &rtu::codec,
        .timing = usual_timing,
        .parse_address = parse_address,
        .fixed_addresses = true,
        .address_form = "an address from 1 to 247",
        .commands = {{"power_limit",
                      Access::owner,
                      0,
                      0,
                      {Argument::Type::number, "%", 0, {}, Decimal{100}, {}, 2},
                      "where the profile has a limit"}},
        .has_volatile_limits = true,
        .silent_causes = {"the address, baud rate and parity must be those that are set on the device, and Modbus may "
                          "have to be switched on there"},
        .probe = [](Channel& channel, int /*round*/) { return probe(&channel); },
        .make_driver = make_driver,
        .make_interpreter = make_interpreter,
        .error_reply = error_reply,
        .simulate_profile = simulate,
    };
}

} // namespace protocols::modbus
