// Makes a table of models the ones that a protocol can simulate.
#pragma once

#include "protocols/contract/protocol.hpp"
#include "protocols/simulation/simulated_inverter.hpp"

#include <algorithm>

namespace protocols {

/// Each row has a `key`, and a `Simulator` is made from a row, an index and a sky. The table must outlive the protocol.
template <class Simulator, class Model, std::size_t count>
void simulate_with(Protocol& protocol, const std::array<Model, count>& models) {
    for (const Model& model : models) {
        protocol.models.emplace_back(model.key);
    }
    protocol.simulate = [&models](std::string_view key, int index, const Sky& sky) {
        const auto row = std::ranges::find(models, key, &Model::key) - models.begin();
        return std::make_unique<Simulator>(models.at(static_cast<std::size_t>(row)), index, sky);
    };
}

} // namespace protocols
