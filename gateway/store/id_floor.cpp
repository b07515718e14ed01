#include "gateway/store/id_floor.hpp"

#include "gateway/system/clock.hpp"
#include "gateway/system/fd.hpp"

#include <cstdio>
#include <fcntl.h>
#include <fstream>

namespace gateway {
namespace {

/// More than the largest plant stores in its life.
constexpr std::int64_t ids_per_file = 100'000'000'000;
/// JavaScript's numbers are exact up to here.
constexpr std::int64_t highest = std::int64_t{1} << 53;

} // namespace

IdFloor::IdFloor(const std::filesystem::path& directory) : path_(directory / "pvgate.ids") {
    std::ifstream file{path_};
    was_there_ = file.is_open();
    std::int64_t stored = 0;
    saved_ = file >> stored && stored >= 0 && stored < highest;
    value_ = saved_ ? stored : 0;
}

void IdFloor::raise_to(std::int64_t id) {
    if (id > value_) {
        value_ = id;
        saved_ = false;
    }
}

void IdFloor::leap() {
    // The clock covers for this file being lost too, and this file for a clock that is wrong.
    raise_to(std::max<std::int64_t>(value_ + ids_per_file, clock_now().wall.time_since_epoch().count()));
}

void IdFloor::save() {
    if (saved_) {
        return;
    }
    const std::string draft = path_.string() + ".new";
    const std::string text = std::to_string(value_) + "\n";
    const Fd file{::open(draft.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0644)};
    saved_ = file && ::write(file.get(), text.data(), text.size()) == std::ssize(text) && ::fsync(file.get()) == 0 &&
             ::rename(draft.c_str(), path_.c_str()) == 0;
}

} // namespace gateway
