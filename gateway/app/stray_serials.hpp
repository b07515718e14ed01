// Finds the serial numbers in the configuration that belong to no inverter, and whose settings therefore do nothing.
#pragma once

#include "gateway/config/config.hpp"
#include "gateway/system/clock.hpp"
#include "mapping/image/image.hpp"

namespace gateway {

class StraySerials {
public:
    explicit StraySerials(const Config& config);

    /// To be called about once a second. Logs each stray once.
    void review(const mapping::Image& image, Instant now);
    /// One for each stray, until its inverter turns up.
    [[nodiscard]] std::vector<std::string> warnings() const;

private:
    struct Entry {
        std::string serial;
        std::string key; ///< where the configuration has it
        std::string warning{};
    };

    std::vector<Entry> unmatched_;
    std::set<std::string> configured_;
    std::optional<Instant> reviewed_;
    Duration daylight_{}; ///< for how long any inverter has answered
    std::uint64_t layout_ = 0;
};

} // namespace gateway
