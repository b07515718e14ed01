// A small file beside the state file, which takes the saves that come every minute.
//
// SQLite writes several pages for the least change, and a dozen for a round of samples, which wears an SD card. Here a
// save is one block, and the state file takes two hours' worth at once.
//
// This is a stored format. An entry is a line that begins on a block: the run, the CRC-32 of the JSON, and the JSON.
// The state file names the run that continues it, so entries that it already holds, or another file's, are passed over.
#pragma once

#include "gateway/store/history.hpp"
#include "gateway/store/records.hpp"
#include "gateway/system/fd.hpp"

namespace gateway {

class Journal {
public:
    struct Entry {
        Documents documents{};
        std::vector<HistoryRow> rows{};
    };

    /// Of documents and rows in one entry, which is some twenty-five inverters. More fill SQLite's pages well enough.
    static constexpr std::size_t most_records = 80;

    explicit Journal(const std::filesystem::path& directory) : path_(directory / "pvgate.db-recent") {}

    /// Only the documents that change all day.
    static bool takes(const DocumentKey& key);
    /// What has been saved since the state file got these documents.
    [[nodiscard]] Entry read(const Documents& stored) const;
    /// Goes into every write of the state file. Once that is committed, `begin` follows.
    static Edits next_run();
    void begin(const Documents& stored);
    /// True once it is on disk. False leaves it to the state file: the journal is full, or fails.
    bool append(const Entry& entry);
    [[nodiscard]] bool empty() const { return end_ == 0; }

private:
    bool open();

    std::filesystem::path path_;
    Fd file_;
    std::string run_;
    std::size_t end_ = 0;
};

} // namespace gateway
