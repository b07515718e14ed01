// One inverter's parameter replies as points.
#pragma once

#include "protocols/drivers/comlynx/parameters.hpp"

namespace protocols::comlynx {

class NodeReader {
public:
    explicit NodeReader(Model model) : model_(model) {}

    [[nodiscard]] Model model() const { return model_; }
    [[nodiscard]] const std::vector<Parameter>& parameters() const { return parameters_of(model_); }
    [[nodiscard]] const Parameter* find(ParameterId id) const;
    /// In the order of the point table.
    [[nodiscard]] std::vector<Point> points() const;
    /// What follows from the model alone.
    [[nodiscard]] Readings model_readings() const;

    /// Adds what the reply says to `readings`. A parameter that failed is unknown, never 0.
    void read(const Parameter& parameter, const ParameterMessage& reply, Readings& readings);
    /// Adds that a live parameter is unknown. Identity and logs keep what was last read.
    void read_nothing(const Parameter& parameter, Readings& readings);

private:
    Value measurement(const Parameter& parameter, std::optional<Decimal> number);
    void read_piece(const Parameter& parameter, std::uint32_t raw, Readings& readings);
    [[nodiscard]] Value faults() const;

    Model model_;
    std::map<ParameterId, std::uint32_t> pieces_;
    std::optional<std::int64_t> event_;
    std::optional<bool> running_;
    bool failed_safe_ = false;
    bool has_irradiance_sensor_ = false;
    bool has_nominal_power_ = false;
};

Readings node_readings(const NodeInformation& node);
/// The user's choice, else what was detected before.
std::optional<Model> model_in(const Notes& notes);
Identity identity_of(Address address, const std::string& serial, const NodeReader& reader,
                     std::optional<Model> detected);

} // namespace protocols::comlynx
