#include "protocols/comlynx/comlynx.hpp"

#include "protocols/comlynx/codec.hpp"
#include "protocols/comlynx/driver.hpp"
#include "protocols/comlynx/interpreter.hpp"
#include "protocols/comlynx/node_reader.hpp"
#include "protocols/comlynx/simulator.hpp"

namespace protocols::comlynx {
namespace {

Task<bool> probe(Channel* channel) {
    const Frame to_all = ping(everyone);
    const Answer first = co_await channel->gather(to_all, ping_reply_time);
    if (!first.frames.empty() || !first.garbled) {
        co_return !first.frames.empty();
    }
    // Garble that comes when all are asked, and not when nobody is, is several inverters at once.
    const Frame to_none = ping(nobody);
    const Answer control = co_await channel->gather(to_none, ping_reply_time);
    const Answer second = co_await channel->gather(to_all, ping_reply_time);
    co_return second.anything() && !control.anything();
}

} // namespace

Protocol protocol() {
    Protocol comlynx{
        .name = "comlynx",
        .codec = &codec(),
        .timing = {.baud = 19200, .byte_gap = std::chrono::milliseconds{30}},
        .parse_address = parse_address,
        .fixed_addresses = true,
        .options = {{"model", model_keys()}},
        .probe = [](Channel& channel) { return probe(&channel); },
        .make_driver = make_driver,
        .make_interpreter = make_interpreter,
        .models = model_keys(),
        .demo_count = 2,
        .simulate = [](std::string_view model, int index, const Sky& sky) { return simulate(model, index, sky); },
    };
    std::ranges::set_union(NodeReader{Model::triplelynx}.points(), NodeReader{Model::unilynx}.points(),
                           std::back_inserter(comlynx.points));
    return comlynx;
}

} // namespace protocols::comlynx
