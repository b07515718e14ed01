#include "protocols/registry.hpp"

#include "protocols/drivers/aurora/aurora.hpp"
#include "protocols/drivers/comlynx/comlynx.hpp"
#include "protocols/drivers/delta/delta.hpp"
#include "protocols/drivers/eversolar/eversolar.hpp"
#include "protocols/drivers/jfy/jfy.hpp"
#include "protocols/drivers/kaco/kaco.hpp"
#include "protocols/drivers/modbus/modbus.hpp"
#include "protocols/drivers/phoenixtec/phoenixtec.hpp"
#include "protocols/drivers/samil/samil.hpp"
#include "protocols/drivers/solarmax/solarmax.hpp"
#include "protocols/drivers/solax/solax.hpp"

#include <algorithm>

namespace protocols {

const std::vector<Protocol>& all_protocols() {
    // In the order of detection. A ComLynx ping holds bytes that an Aurora may take for a request, so Aurora is first.
    static const std::vector<Protocol> list{
        aurora::protocol(),     comlynx::protocol(), solax::protocol(), jfy::protocol(),   eversolar::protocol(),
        phoenixtec::protocol(), samil::protocol(),   kaco::protocol(),  delta::protocol(), solarmax::protocol(),
    };
    return list;
}

const Protocol& modbus_protocol() {
    static const Protocol protocol = modbus::protocol();
    return protocol;
}

std::vector<std::string> protocol_choices() {
    auto names = protocol_names();
    names.push_back(modbus_protocol().name);
    return names;
}

const Protocol* find_protocol(std::string_view name) {
    if (name == modbus_protocol().name) {
        return &modbus_protocol();
    }
    const auto found = std::ranges::find(all_protocols(), name, &Protocol::name);
    return found == all_protocols().end() ? nullptr : &*found;
}

std::vector<std::string> protocol_names() {
    std::vector<std::string> names(all_protocols().size());
    std::ranges::transform(all_protocols(), names.begin(), &Protocol::name);
    return names;
}

const Protocol* protocol_of(ByteView bytes) {
    const Protocol* best = nullptr;
    std::size_t most = 0;
    for (const Protocol& protocol : all_protocols()) {
        const auto frames = frames_in(*protocol.codec, bytes);
        if (frames.size() > most) {
            most = frames.size();
            best = &protocol;
            for (const Frame& frame : frames) {
                best = speaker_of(frame, best, all_protocols());
            }
        }
    }
    return best;
}

} // namespace protocols
