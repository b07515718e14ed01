// Decides when the image and its history go to disk.
#pragma once

#include "gateway/store/archive.hpp"

namespace gateway {

class Keeper {
public:
    Keeper(Loop& loop, const Config& config, mapping::Image& image, Archive& archive, std::function<void()> on_samples);

    /// The configuration has changed.
    void reconfigure();
    /// Saves if it is time to. Cheap enough to call at every change.
    void review();
    /// Saves everything now.
    void flush();

private:
    void checkpoint(std::function<void(Store&)> along = [](Store&) {}, std::function<void()> done = [] {});
    void sample();

    const Config& config_;
    mapping::Image& image_;
    Archive& archive_;
    std::function<void()> on_samples_;
    Instant saved_ = mapping::long_ago;
    bool saving_ = false;
    int rounds_waiting_ = 0;
    Instant next_sample_ = mapping::never;
    Timer sampler_;
};

} // namespace gateway
