// What a Modbus device keeps in which registers, and how it wants to be asked. docs/profiles.md has the file's form.
#pragma once

#include "mapping/core/identity.hpp"
#include "mapping/core/value.hpp"
#include "protocols/contract/listed_device.hpp"
#include "protocols/wire/frame.hpp"
#include "protocols/wire/line_format.hpp"

namespace protocols::profile {

using mapping::Decimal;
using mapping::Duration;
using mapping::Point;
using mapping::Readings;
using mapping::Value;

/// By the function that reads it.
enum class Table : std::uint8_t { holding = 3, input = 4 };

struct Range {
    Table table = Table::holding;
    int start = 0;
    int count = 0;

    [[nodiscard]] int end() const { return start + count; }
    [[nodiscard]] bool covers(const Range& other) const {
        return table == other.table && start <= other.start && other.end() <= end();
    }
    /// From the first register of either to the last.
    [[nodiscard]] Range joined(const Range& other) const {
        const int first = std::min(start, other.start);
        return {table, first, std::max(end(), other.end()) - first};
    }
    /// "input register 52", "holding registers 0 to 44"
    [[nodiscard]] std::string text() const;
    friend auto operator<=>(const Range&, const Range&) = default;
};

enum class Type : std::uint8_t { uint16, int16, uint32, int32, uint64, int64, float32, acc32, string, bits };

struct Interval {
    Decimal lowest;
    Decimal highest;

    [[nodiscard]] bool has(Decimal number) const { return number >= lowest && number <= highest; }
};

/// Registers, and how a number or a text is written in them.
struct Cell {
    Range range{};
    Type type = Type::uint16;
    bool low_first = false;
    bool swap_bytes = false;
    std::uint64_t mask = ~std::uint64_t{0};
    Decimal scale{1};
    Decimal divide{1};
    Decimal offset{};
    std::optional<int> scale_factor{};        ///< the address of a power of ten
    std::vector<std::uint64_t> unavailable{}; ///< raw values that stand for none
    bool unavailable_extreme = false;         ///< so do all ones, and a signed type's largest and smallest
};

struct Condition {
    enum class Kind : std::uint8_t { test, all, any, none };
    Kind kind = Kind::all;
    std::vector<Condition> parts{};
    /// A test holds if the cell has a value that is among `numbers` or fits one of `patterns`; any, if both are empty.
    Cell cell{};
    std::vector<Interval> numbers{};
    std::vector<std::string> patterns{};
};

/// One place where a point's value may be found.
struct Source {
    Cell cell{};
    Value constant{}; ///< in place of the cell
    Condition when{};
    std::vector<std::pair<Interval, std::string>> names{}; ///< of numbers, or of bits
    bool alone = false;                                    ///< it means this only in a read of its own
    bool by_bit = false;
    int first_bit = 0;
};

/// The first source that has a value counts. With none, it takes the point away.
struct Field {
    Point point;
    std::vector<Source> sources;
};

struct Variant {
    Condition when{};
    std::vector<Field> fields{};
    std::string warning{};
    std::string misfit{}; ///< why the profile is not for such a device
};

/// An inverter's power limit, which is the only thing that is ever written.
struct Limit {
    /// By function 6, by function 16, or with the four words that follow it in SunSpec's model 123.
    enum class Write : std::uint8_t { single, multiple, sunspec };

    Cell percent{};
    Write write = Write::single;
    std::optional<Condition> volatile_when{}; ///< without one, it is taken to wear
};

/// A device's registers, or those of one SunSpec model counted from its ID.
struct Map {
    std::optional<mapping::DeviceKind> kind{};
    std::vector<Field> fields{};
    std::vector<Variant> variants{};
    std::optional<Cell> pv_inputs{};
    std::optional<Condition> not_ready{}; ///< holds of a reply that is to be discarded
    std::optional<Limit> limit{};
    std::vector<int> ids{}; ///< of a model
    int length = 0;         ///< a model's usual one
    int module_start = 0;   ///< where a model's PV inputs begin
    int module_length = 0;  ///< and how far apart they are
};

struct Sample {
    std::string place;
    std::vector<Bytes> frames;
    Readings values;
};

struct Profile {
    std::string name{};
    std::string description{};
    LineFormat line{9600};
    int address = 1;
    int largest_read = 0;
    int largest_gap = 0;
    int read_boundary = 0; ///< no read crosses a multiple of it
    Duration pause{};      ///< from a reply to the next request
    Duration timeout{};
    Duration shortest_interval{};
    std::optional<Condition> recognise{};
    Map map{};
    std::vector<Map> models{}; ///< if there are any, the device is walked as SunSpec
    std::vector<Sample> samples{};
    std::size_t file_hash = 0; ///< of one that is not built in

    /// Whether the device takes this many registers, from there, in one read.
    [[nodiscard]] bool allows(const Range& read) const {
        return read.count <= largest_read &&
               (read_boundary == 0 || read.start / read_boundary == (read.end() - 1) / read_boundary);
    }
};

} // namespace protocols::profile
