#include "protocols/drivers/modbus/reads.hpp"

#include <algorithm>
#include <numeric>

namespace protocols::modbus {
namespace {

Range whole(std::span<const Range> spans) {
    return std::accumulate(spans.begin(), spans.end(), spans.front(), std::mem_fn(&Range::joined));
}

bool may_join(const Range& read, const Range& span, const Profile& profile) {
    return read.table == span.table && span.start - read.end() <= profile.largest_gap &&
           profile.allows(read.joined(span));
}

/// A gap is the likeliest cause of a refusal, so the cut goes through the one nearest to the middle, if there is any.
std::size_t cut_in(std::span<const Range> spans) {
    const auto badness = [&](std::size_t at) {
        return std::pair{spans[at].start <= whole(spans.first(at)).end(),
                         std::abs(2 * static_cast<int>(at) - static_cast<int>(spans.size()))};
    };
    std::size_t best = 1;
    for (std::size_t at = 2; at < spans.size(); ++at) {
        best = badness(at) < badness(best) ? at : best;
    }
    return best;
}

} // namespace

Reads::Reads(std::vector<Range> spans, const Profile& profile) {
    std::ranges::sort(spans);
    spans.erase(std::ranges::unique(spans).begin(), spans.end());
    for (const Range& span : spans) {
        if (waiting_.empty() || !may_join(whole(waiting_.back()), span, profile)) {
            waiting_.emplace_back();
        }
        waiting_.back().push_back(span);
    }
}

Reads Reads::again(const std::vector<Range>& reads) {
    Reads plan;
    for (const Range& read : reads) {
        plan.waiting_.push_back({read});
    }
    return plan;
}

std::optional<Range> Reads::next() const {
    return waiting_.empty() ? std::nullopt : std::optional{whole(waiting_.front())};
}

void Reads::answered() {
    working_.push_back(whole(waiting_.front()));
    waiting_.pop_front();
}

void Reads::refused() {
    const std::vector<Range> spans = std::move(waiting_.front());
    waiting_.pop_front();
    if (spans.size() == 1) {
        lacking_.push_back(spans.front());
        return;
    }
    const auto cut = spans.begin() + static_cast<std::ptrdiff_t>(cut_in(spans));
    waiting_.emplace_front(cut, spans.end());
    waiting_.emplace_front(spans.begin(), cut);
}

} // namespace protocols::modbus
