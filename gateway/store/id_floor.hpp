// A small file beside the state file, which shows that there was one and keeps history ids rising when it is lost.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

namespace gateway {

/// It is written once for each state file, and holds the id above which that file numbers its samples.
class IdFloor {
public:
    /// Reads the file in `directory`, if it can.
    explicit IdFloor(const std::filesystem::path& directory);

    [[nodiscard]] bool was_there() const { return was_there_; }
    [[nodiscard]] std::int64_t value() const { return value_; }
    /// For when the last id is known.
    void raise_to(std::int64_t id);
    /// For when it is not: goes above all that the lost file can have given out.
    void leap();
    /// Does nothing if the file is up to date. A disk that refuses is left to the state file to report.
    void save();

private:
    std::filesystem::path path_;
    std::int64_t value_ = 0;
    bool was_there_ = false;
    bool saved_ = false;
};

} // namespace gateway
