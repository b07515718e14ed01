// What a device's silence means: night, or trouble.
#pragma once

#include "mapping/image/record.hpp"

#include <tuple>

namespace mapping {

/// What the inverters that answer say of the sun.
enum class Daylight : std::uint8_t { none, little, real };

class Presence {
public:
    /// Silence for this long, while another inverter has real output, is no night.
    static constexpr Duration longest_lie_in = std::chrono::hours{2};
    /// Nor is a silence of this length.
    static constexpr Duration longest_sleep = std::chrono::hours{24};
    /// A gateway that was down for this long may have missed the dusk.
    static constexpr Duration long_absence = std::chrono::hours{4};

    enum class Status : std::uint8_t {
        online,
        asleep,
        awaited, ///< it was online when the gateway or the port stopped, and has not had the time to answer again
        port_down,
        cut_off, ///< it fell silent from real output, or is of a kind that never sleeps
        outshone,
        overdue,
        still_lost, ///< since before the restart
    };

    struct Surroundings {
        bool port_up;
        Duration patience; ///< the silence after which the device is no longer online
        Daylight daylight;
    };

    /// Of a device that never `sleeps`, any silence is trouble.
    Presence(bool sleeps, Instant now) : sleeps_(sleeps), started_(now), reviewed_(now) {}

    void hear(Instant now);
    void set_low_output(bool low) { low_output_ = low; }
    void review(const Surroundings& around, Instant now);

    [[nodiscard]] Status status() const { return port_up_ ? own_ : Status::port_down; }
    [[nodiscard]] Link link() const;
    /// Why it is lost, and what to do; empty if it is not known to be.
    [[nodiscard]] std::string_view trouble() const;
    /// In this run.
    [[nodiscard]] std::optional<Instant> heard() const { return heard_; }
    [[nodiscard]] Instant started() const { return started_; }

    /// True once for each change that a restart should know of.
    bool take_unsaved();
    [[nodiscard]] LinkRecord record(const Now& now) const;
    void restore(const LinkRecord& record, const Now& now);

private:
    void count_silence(Daylight daylight, Duration passed);

    bool sleeps_;
    Status own_ = Status::awaited; ///< whatever the port does
    bool port_up_ = false;
    bool low_output_ = true;
    Instant started_;
    Instant reviewed_;
    std::optional<Instant> heard_;
    Duration silent_{}; ///< only while the gateway was listening
    Duration outshone_{};
    std::tuple<Status, bool, std::chrono::hours> saved_{Status::awaited, true, {}};
};

} // namespace mapping
