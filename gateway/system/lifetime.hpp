// For an object that may be gone by the time that a callback of its own is run.
#pragma once

#include <memory>

namespace gateway {

class Lifetime {
public:
    Lifetime() = default;
    Lifetime(const Lifetime&) = delete;

    /// `callback`, but doing nothing once this is gone.
    template <class Callback> [[nodiscard]] auto guard(Callback callback) const {
        return [alive = std::weak_ptr{alive_}, callback = std::move(callback)](const auto&... arguments) {
            if (!alive.expired()) {
                callback(arguments...);
            }
        };
    }

private:
    std::shared_ptr<bool> alive_ = std::make_shared<bool>();
};

} // namespace gateway
