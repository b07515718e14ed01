// Turns what the image shows into events, each told once, and into the problems that stand.
#pragma once

#include "mapping/core/event.hpp"
#include "mapping/events/yield_watch.hpp"
#include "mapping/image/image.hpp"

namespace mapping {

/// What has been told of one device and is not over, so that a restart neither repeats it nor misses its end.
struct Troubles {
    std::string silence{}; ///< the event's name
    Names faults{};
    std::set<int> low{}; ///< as in `YieldWatch::low`

    friend bool operator==(const Troubles&, const Troubles&) = default;
};

struct WatchRecords {
    std::map<std::string, Troubles> told;
    std::map<std::string, YieldSources> yields;
};

class Watch {
public:
    /// A device that flaps gets this many events of a kind in a row, and then one in each `calm_period`.
    static constexpr int most_in_a_row = 10;
    static constexpr Duration calm_period = std::chrono::minutes{15};

    struct Outlets {
        std::function<void(const Event&)> happened;
        YieldWatch::Steered steered;
    };

    Watch(Image& image, Outlets outlets) : image_(image), outlets_(std::move(outlets)) {}

    void restore(WatchRecords records);
    /// To be called about once a second.
    void review(const Now& now);
    /// A limit has been written. The serial number is empty for the plant's.
    void note_limit(const std::string& serial, std::string detail) { entries_[serial].limit = std::move(detail); }
    void forget(const std::string& serial);
    /// What should go to disk. What is learnt of the yields changes every hour, and goes out seldom unless `all`.
    WatchRecords take_unsaved(bool all);

private:
    /// Holds the events of one kind to their pace.
    class Pace {
    public:
        bool admits(Instant now);

    private:
        Instant rested_ = long_ago;
    };
    struct Entry {
        Troubles told{};
        std::string limit{}; ///< yet to be told
        Instant port_was_up = never;
        int hours_judged = -1;
        Pace silences{};
        Pace faults{};
        Pace limits{};
    };

    /// Each gives the problem that stands, if there is one.
    std::string review_silence(const Member& member, Entry& entry, const Now& now);
    std::string review_faults(const Device& device, Entry& entry, const Now& now);
    std::string review_yield(const Device& device, Entry& entry, const Now& now);
    void tell(const std::string& serial, EventKind kind, std::string detail, const Now& now);

    Image& image_;
    Outlets outlets_;
    YieldWatch yields_;
    std::map<std::string, Entry> entries_;
    std::set<std::string> unsaved_;
    int hours_ = 0; ///< that have been compared; the yields change only with these
    int hours_saved_ = 0;
};

} // namespace mapping
