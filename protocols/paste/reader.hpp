// Decides which notation a paste is in. Most lines can be read in several, so the frames' checksums decide.
#pragma once

#include "protocols/contract/protocol.hpp"
#include "protocols/paste/notations.hpp"
#include "protocols/wire/capture.hpp"

#include <deque>

namespace protocols::paste {

/// Holds lines back until one notation makes a sound frame of them, and then passes them on as that one reads them.
/// So the notation may change from frame to frame.
class PasteReader {
public:
    using Handler = std::function<void(const Stretch&)>;
    PasteReader(std::span<const Protocol> protocols, Handler handler)
        : protocols_(protocols), handler_(std::move(handler)) {}

    void read(std::size_t number, std::string_view line);
    void finish();

private:
    struct Line {
        std::size_t number;
        bool sent;
        std::vector<Reading> readings;
        std::size_t size; ///< of the longest reading
    };

    void look_for_frames();
    /// The notation for the first `count` lines, in which no frame has decided.
    [[nodiscard]] std::size_t likeliest(std::size_t count) const;
    void pass_on(std::size_t count, std::size_t notation);

    std::span<const Protocol> protocols_;
    Handler handler_;
    Notations notations_;
    std::deque<Line> held_;
    std::size_t held_size_ = 0;
    std::size_t last_number_ = 0;
    /// For each notation, its bytes from where a frame may still begin.
    std::vector<Bytes> open_;
    std::optional<std::size_t> proven_; ///< the notation of the last sound frame
};

} // namespace protocols::paste
