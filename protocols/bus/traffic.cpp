#include "protocols/bus/traffic.hpp"

namespace protocols {

Counts operator-(Counts later, const Counts& earlier) {
    for (const auto count :
         {&Counts::requests, &Counts::replies, &Counts::late_replies, &Counts::timeouts, &Counts::echoes,
          &Counts::bytes_heard, &Counts::frames_heard, &Counts::garbage, &Counts::unprompted_bytes}) {
        // Garbage can go down, when it turns out to be another protocol's frame.
        later.*count -= std::min(later.*count, earlier.*count);
    }
    std::ranges::transform(later.rejected, earlier.rejected, later.rejected.begin(), std::minus{});
    return later;
}

} // namespace protocols
