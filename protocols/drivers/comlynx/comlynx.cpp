#include "protocols/drivers/comlynx/comlynx.hpp"

#include "protocols/drivers/comlynx/codec.hpp"
#include "protocols/drivers/comlynx/driver.hpp"
#include "protocols/drivers/comlynx/interpreter.hpp"
#include "protocols/drivers/comlynx/node_reader.hpp"
#include "protocols/drivers/comlynx/simulator.hpp"

namespace protocols::comlynx {
namespace {

using namespace std::chrono_literals;

Task<Answer> probe(Channel* channel, int round) {
    const Frame to_all = ping(everyone);
    // The next protocol may have another speed, at which a late reply would be lost.
    // Garble in an earlier round may have been replies that were later still.
    const Duration later_rounds = channel->traffic().garbage > 0 ? LinkEstimator::longest_stall : 1500ms;
    const Duration longer = round == 0 ? 400ms : later_rounds;
    const Answer first = co_await channel->gather(to_all, ping_reply_time, longer);
    if (!first.frames.empty() || !first.garbled) {
        co_return first;
    }
    // Garble that comes when all are asked, and not when nobody is, is several inverters at once.
    const Frame to_none = ping(nobody);
    const Answer control = co_await channel->gather(to_none, ping_reply_time);
    Answer second = co_await channel->gather(to_all, ping_reply_time, later_rounds);
    second.garbled = second.garbled && !control.anything();
    co_return second;
}

} // namespace

Protocol protocol() {
    Protocol comlynx{
        .name = "comlynx",
        .codec = &codec(),
        .timing = {.format = {baud}, .byte_gap = 200ms},
        .parse_address = parse_address,
        .fixed_addresses = true,
        .address_form = "one inverter's network.subnet.address, such as 12.6.177",
        .options = {{"model", model_keys()}},
        .probe = [](Channel& channel, int round) { return probe(&channel, round); },
        .make_driver = make_driver,
        .make_interpreter = make_interpreter,
        .models = model_keys(),
        .demo_count = 2,
        .simulate = simulate,
        .error_reply = error_reply,
    };
    std::ranges::set_union(NodeReader{Model::triplelynx}.points(), NodeReader{Model::unilynx}.points(),
                           std::back_inserter(comlynx.points));
    return comlynx;
}

} // namespace protocols::comlynx
