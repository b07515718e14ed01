#include "gateway/store/keeper.hpp"

namespace gateway {

Keeper::Keeper(Loop& loop, const Config& config, mapping::Image& image, Archive& archive,
               std::function<void()> on_samples)
    : config_(config), image_(image), archive_(archive), on_samples_(std::move(on_samples)), sampler_(loop) {
    reconfigure();
}

void Keeper::reconfigure() {
    next_sample_ = std::min(next_sample_, steady_now() + config_.history.value_or(HistoryConfig{}).interval);
    sampler_.at(next_sample_, [this] { sample(); });
}

void Keeper::review() {
    using Unsaved = mapping::Image::Unsaved;
    constexpr Duration urgent_spacing = std::chrono::milliseconds{250};
    if (!saving_ && image_.unsaved() != Unsaved::nothing &&
        steady_now() - saved_ >= (image_.unsaved() == Unsaved::urgent ? urgent_spacing : config_.save_interval)) {
        checkpoint();
    }
}

void Keeper::flush() {
    // How long an inverter has been silent is otherwise saved only by the hour.
    image_.mark_all_unsaved();
    checkpoint();
}

void Keeper::checkpoint(std::function<void(Store&)> along, std::function<void()> done) {
    saving_ = true;
    saved_ = steady_now();
    const auto taken = std::make_shared<const mapping::Checkpoint>(image_.take_checkpoint(clock_now()));
    archive_.write(
        [taken, along = std::move(along)](Store& store) {
            store.edit(edits::checkpoint(*taken));
            store.know(taken->devices);
            along(store);
        },
        [this, taken, done = std::move(done)] {
            image_.confirm(*taken, clock_now());
            saving_ = false;
            done();
        });
}

void Keeper::sample() {
    constexpr int most_rounds_waiting = 60;
    const HistoryConfig history = config_.history.value_or(HistoryConfig{});
    const Now now = clock_now();
    next_sample_ = std::max(next_sample_ + history.interval, now.steady + history.interval / 2);
    sampler_.at(next_sample_, [this] { sample(); });
    if (image_.members().empty() || rounds_waiting_ == most_rounds_waiting) {
        return;
    }
    Samples samples{sample_of(image_.plant(), now.wall)};
    for (const auto& [serial, member] : image_.members()) {
        samples.push_back(sample_of(member.device(), now.wall));
    }
    ++rounds_waiting_;
    auto add = [samples = std::move(samples), history = config_.history](Store& store) {
        history ? store.add(samples, *history) : store.add_to_days(samples);
    };
    const auto done = [this] {
        --rounds_waiting_;
        on_samples_();
    };
    // Counters that would be due before the next samples go along with these, which spares the disk a write.
    if (!saving_ && image_.unsaved() != mapping::Image::Unsaved::nothing &&
        saved_ + config_.save_interval <= next_sample_) {
        checkpoint(std::move(add), done);
    } else {
        archive_.write(std::move(add), done);
    }
}

} // namespace gateway
