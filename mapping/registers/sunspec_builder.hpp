// What SunSpec's models are made of: fields laid out one after another, and the ways to read them from a device.
#pragma once

#include "mapping/registers/tag.hpp"

namespace mapping::sunspec {

using Reader = std::function<Value(const Device&)>;

inline Decimal power_of_ten(int exponent) { return Decimal{1, -exponent}; }
Reader constant(const Value& value);
Reader from(Point point);
/// The sum of `count` points, `stride` rows apart. One that has never been seen is left out, and one that has lost its
/// value makes the sum unknown.
Reader sum(Point first, int count, int stride);
/// SunSpec's "not accumulated" is 0.
Reader watt_hours(Point point);

enum class Body : std::uint8_t { lasting, live };

/// Takes the fields in the order in which the model definitions list them.
class Builder {
public:
    Tag& add(std::string_view name, Encoding encoding, Reader read, std::string_view unit = "", int exponent = 0,
             int words = 0);
    void text(std::string_view name, int words, Reader read) {
        add(name, Encoding::string, std::move(read), "", 0, words);
    }
    void factor(std::string_view name, int exponent) { add(name, Encoding::int16, constant(Decimal{exponent})); }
    /// Fields, named in one string, that no supported device has.
    void absent(Encoding encoding, std::string_view names);
    void model(int id, int length, Body body = Body::lasting);
    void set_prefix(std::string prefix) { prefix_ = std::move(prefix); }
    Block finish() { return std::move(block_); }

private:
    Block block_{.name = "sunspec"};
    std::string prefix_;
    bool live_ = false;
};

} // namespace mapping::sunspec
