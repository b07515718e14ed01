// Joins the export regulator to the image and the inverters' limits.
#pragma once

#include "gateway/control/throttles.hpp"
#include "gateway/system/log.hpp"
#include "mapping/export/regulator.hpp"

namespace gateway {

struct ExportStatus {
    struct Inverter {
        std::string serial;
        std::optional<mapping::Decimal> percent; ///< the limit that it is to have
        std::string obstacle;                    ///< why it has none
        mapping::Decimal most{100};              ///< the limit of an installer or a user
    };

    mapping::Decimal limit;
    bool by_meter;
    std::string problem;
    std::vector<Inverter> inverters;
};

class ExportLimiter {
public:
    static constexpr Duration period = std::chrono::milliseconds{100};

    /// `lowered` is what was set over MQTT in an earlier run, and `save` keeps it for the next.
    ExportLimiter(const Config& config, mapping::Image& image, Throttles& throttles, Clock clock,
                  std::optional<mapping::Decimal> lowered, std::function<void(std::optional<mapping::Decimal>)> save);

    /// To be called every `period`.
    void step();
    /// A message on the plant's `set/export_limit`.
    mapping::Outcome adjust(std::string_view payload);
    [[nodiscard]] ExportStatus status() const;

private:
    void review_inverters();
    [[nodiscard]] mapping::Site site(Instant now) const;
    void show_limit();
    void tell_state(const mapping::Site& site);

    const Config& config_;
    mapping::Image& image_;
    Throttles& throttles_;
    Clock clock_;
    std::function<void(std::optional<mapping::Decimal>)> save_;
    mapping::Decimal highest_;
    mapping::Decimal limit_;
    mapping::Regulation regulation_;
    std::map<std::string, std::string> left_out_; ///< each inverter, with why; empty for one that is steered
    std::map<std::string, std::string> told_;
    Instant started_;
    Instant next_review_ = mapping::long_ago;
    log::Trouble trouble_{"export limit"};
};

} // namespace gateway
