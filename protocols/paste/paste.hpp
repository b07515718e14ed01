// From pasted or captured text to the frames in it, as the text arrives and in little memory.
#pragma once

#include "protocols/paste/finder.hpp"
#include "protocols/paste/lines.hpp"
#include "protocols/paste/reader.hpp"

namespace protocols::paste {

class Paste {
public:
    /// `handler` gets every frame of `protocols` and of Modbus, and all that is rejected, in order.
    Paste(std::span<const Protocol> protocols, FrameFinder::Handler handler)
        : finder_(protocols, std::move(handler)),
          reader_(protocols, [this](const Stretch& stretch) { finder_.feed(stretch); }),
          lines_([this](std::size_t number, std::string_view line) { reader_.read(number, line); }) {}
    Paste(const Paste&) = delete;
    Paste& operator=(const Paste&) = delete;

    /// The result does not depend on how the text is cut up.
    void feed(std::string_view text) { lines_.feed(text); }

    void finish() {
        lines_.finish();
        reader_.finish();
        finder_.flush();
    }

private:
    FrameFinder finder_;
    PasteReader reader_;
    LineSplitter lines_;
};

} // namespace protocols::paste
