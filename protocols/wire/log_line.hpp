// One line of some program's log, taken apart into words.
#pragma once

#include "protocols/wire/bytes.hpp"

namespace protocols {

/// Undoes what web pages do to text, such as no-break spaces and curly quotes. Each character left is one byte.
std::string as_typed(std::string_view line);

bool is_hex(std::string_view digits);
/// Adds pairs of hex digits, or a lone digit. False, with nothing added, for other text.
bool append_hex(Bytes& bytes, std::string_view digits);
/// Takes off "0x", or the "x" that is left of "\x".
std::string_view without_hex_prefix(std::string_view word);

/// In lower case, and without anything after "#". Time stamps and colour codes are not words.
class LogLine {
public:
    struct Word {
        std::string_view gap; ///< all between the word before and this one
        std::string_view text;
    };

    explicit LogLine(std::string_view line);
    LogLine(const LogLine&) = delete;
    LogLine& operator=(const LogLine&) = delete;

    [[nodiscard]] const std::vector<Word>& words() const { return words_; }
    /// The longest run of hex words that only separators part; stray numbers in a log line are shorter.
    [[nodiscard]] Bytes hex() const;

private:
    static bool is_separator(std::string_view gap);

    std::string text_;
    std::vector<Word> words_;
};

} // namespace protocols
