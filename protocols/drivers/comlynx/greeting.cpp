#include "protocols/drivers/comlynx/greeting.hpp"

#include "protocols/drivers/comlynx/status.hpp"

namespace protocols::comlynx {

Task<std::optional<NodeInformation>> Greeting::identify(bool expected) {
    const Frame request = node_information_request(address_);
    for (int tries = expected ? 3 : 1; tries > 0; --tries) {
        const Answer answer = co_await channel_.ask(request, reply_time, expected);
        if (answer.frames.empty()) {
            continue;
        }
        const auto error = error_in(answer.frames.front());
        if (!error) {
            co_return node_information_in(answer.frames.front());
        }
        error_ = *error;
    }
    co_return std::nullopt;
}

/// Nothing if the unit lacks it. Some say so, some answer with an error, and some may not answer at all.
Task<std::optional<Decimal>> Greeting::parameter(ParameterId id, int tries) {
    const Frame request = parameter_request(address_, id);
    const auto late_before = channel_.traffic().late_replies;
    const auto garbage_before = channel_.traffic().garbage;
    int errors = 0;
    for (int i = 0; i < tries && !in_doubt_; ++i) {
        const Answer answer = co_await channel_.ask(request, reply_time, false);
        if (const auto message = answer.frames.empty() ? std::nullopt : parameter_in(answer.frames.front())) {
            co_return message->number();
        }
        errors += answer.frames.empty() ? 0 : 1;
    }
    if (errors < tries && !in_doubt_) {
        // Silence is the unit's only if the link then brings another reply, and none of those before it.
        const Frame check = node_information_request(address_);
        const Answer answer = co_await channel_.ask(check, reply_time);
        in_doubt_ = answer.frames.empty() || channel_.traffic().late_replies != late_before ||
                    channel_.traffic().garbage != garbage_before;
    }
    co_return std::nullopt;
}

Task<std::optional<Model>> Greeting::detect_model() {
    std::optional<Model> model;
    const ParameterId board_mode = mode_of(communication_board);
    const ParameterId module_mode = mode_of(ac_module);
    const auto board = co_await parameter(board_mode, 2);
    if (!board) {
        // Only a UniLynx has this module, whatever became of the question before.
        in_doubt_ = false;
        const auto module = co_await parameter(module_mode, 2);
        co_return module ? std::optional{Model::unilynx} : std::nullopt;
    }
    const auto hardware = co_await parameter(hardware_type, 5);
    if (hardware) {
        co_return *hardware == Decimal{dlx_hardware_type} ? Model::dlx : Model::triplelynx;
    }
    const auto family = co_await parameter(product_family, 5);
    if (!in_doubt_) {
        model = family == Decimal{flx_product_family} ? Model::flx : Model::triplelynx;
    }
    co_return model;
}

} // namespace protocols::comlynx
