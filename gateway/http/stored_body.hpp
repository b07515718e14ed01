// A response's body that has to be fetched from the store.
#pragma once

#include "gateway/http/exchange.hpp"
#include "gateway/store/archive.hpp"

namespace gateway {

/// For `Response::more`. `render` runs beside the loop, and gives all of the body that is left.
inline std::function<void(Response::Sink)> stored_body(Archive& archive, std::function<std::string(Store&)> render) {
    return [&archive, render = std::move(render), sent = std::make_shared<bool>()](const Response::Sink& sink) {
        std::exchange(*sent, true) ? sink("") : archive.read(render, sink);
    };
}

} // namespace gateway
