// Cuts text into lines as it arrives, whatever its encoding and its line ends.
#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace protocols::paste {

class LineSplitter {
public:
    /// A longer line comes in parts, all under its number, so that no input needs much memory.
    static constexpr std::size_t longest_line = std::size_t{256} << 10;

    /// Lines are counted from 1. UTF-16 and UTF-32 become UTF-8, and other text stays as it is.
    using Handler = std::function<void(std::size_t number, std::string_view line)>;
    explicit LineSplitter(Handler handler) : handler_(std::move(handler)) {}

    void feed(std::string_view bytes);
    void finish();

private:
    void detect_encoding();
    void convert();
    void add(char c);

    Handler handler_;
    std::string undecoded_;
    std::size_t unit_size_ = 0; ///< 0 until the encoding is known
    bool high_first_ = false;
    std::string line_;
    std::size_t number_ = 1;
    bool after_return_ = false;
};

} // namespace protocols::paste
