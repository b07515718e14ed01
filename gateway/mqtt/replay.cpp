#include "gateway/mqtt/replay.hpp"

namespace gateway {

HistoryReplay::HistoryReplay(Archive& archive, mapping::Topics topics, std::int64_t sent,
                             std::function<void()> on_ready)
    : archive_(archive), topics_(std::move(topics)), on_ready_(std::move(on_ready)), sent_(sent) {
    archive_.note(edits::history_sent(sent_));
}

void HistoryReplay::start_over() {
    waiting_.clear();
    in_flight_ = 0;
    ++round_;
    fetch();
}

void HistoryReplay::fetch() {
    constexpr std::int64_t batch = 200;
    more_ = true;
    if (fetching_ || in_flight_ > 0 || !waiting_.empty()) {
        return;
    }
    fetching_ = true;
    more_ = false;
    archive_.history({.after_id = sent_, .limit = batch},
                     lifetime_.guard([this](const std::optional<HistoryPage>& page) {
                         fetching_ = false;
                         rejected_ = false;
                         if (page && !page->samples.empty()) {
                             more_ = more_ || page->rest.has_value();
                             waiting_.assign(page->samples.begin(), page->samples.end());
                             on_ready_();
                         } else if (more_) {
                             fetch();
                         }
                     }));
}

std::optional<Message> HistoryReplay::next() {
    if (waiting_.empty()) {
        return std::nullopt;
    }
    const auto sample = std::move(waiting_.front());
    waiting_.pop_front();
    ++in_flight_;
    return Message{topics_.of(sample.serial, "history"), history_payload(sample), false, 1,
                   [this, id = sample.id, round = round_](bool taken) {
                       if (round == round_) {
                           acknowledged(id, taken);
                       }
                   }};
}

void HistoryReplay::acknowledged(std::int64_t id, bool taken) {
    --in_flight_;
    // A sample that was turned down is offered again with the next that is stored, and none may pass it meanwhile.
    rejected_ = rejected_ || !taken;
    if (rejected_) {
        waiting_.clear();
    } else {
        sent_ = id;
    }
    if (in_flight_ == 0 && waiting_.empty()) {
        archive_.note(edits::history_sent(sent_));
        if (more_ && !rejected_) {
            fetch();
        }
    }
}

} // namespace gateway
