// What a simulated inverter that describes its own replies puts into them.
#pragma once

#include "protocols/families/registering/simulated_unit.hpp"

namespace protocols::registering {

struct DescribedModel {
    std::string_view key;
    std::string_view name;
    std::string_view maker;
    std::string_view firmware;
    int rated_watts;
    int phases;
    int inputs;
    Bytes description;
    Duration delay; ///< before a reply
};

/// Answers the identity, description and live reads.
class SimulatedDescribedUnit : public SimulatedUnit {
public:
    /// The dialect and the model must outlive it.
    SimulatedDescribedUnit(const Dialect& dialect, const DescribedModel& model, std::string serial, Habits habits,
                           int index, const Sky& sky);

protected:
    std::optional<Bytes> answer(const Frame& request, const Generator::Output& output) override;
    /// As the codes of `usual_codes` have it.
    [[nodiscard]] virtual double word(std::uint8_t code, const Generator::Output& output) const;
    /// The 64 bytes that most dialects send.
    [[nodiscard]] virtual Bytes identity() const;
    [[nodiscard]] const DescribedModel& model() const { return model_; }

private:
    const Dialect& reads_;
    const DescribedModel& model_;
    std::string serial_;
};

Bytes words_of(std::initializer_list<int> words);
/// Without a back-off, only their delays part the offers of several units.
Duration delay_of(const DescribedModel& model, int index);
/// Some units go on sending yesterday's energy as today's long after they have woken.
double stale_today_wh(const Generator::Output& output);

} // namespace protocols::registering
