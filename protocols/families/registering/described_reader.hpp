// Replies as points, laid out by the unit's own descriptions: one data code for each word.
#pragma once

#include "protocols/families/registering/data_codes.hpp"
#include "protocols/families/registering/dialect.hpp"

namespace protocols::registering {

using Values = std::map<Point, Value>;

std::optional<Decimal> number_at(const Values& values, Point point);
/// For a point that some units send as 0 when they do not know it.
void forget_zero(Values& values, Point point);

struct CodeBook {
    std::vector<Code> live;
    std::vector<Code> settings{};
    std::span<const Mode> modes = usual_modes();
    FaultNames faults = usual_fault_names();
    /// The layouts that units are known to have, for when no description has been heard. Their lengths differ.
    std::vector<Bytes> layouts;
    /// 64, or 60 without the rated PV voltage.
    std::size_t identity_size = 64;
};

/// A dialect's reader adds what is peculiar to it. The dialect's settings, if any, are a description and its words.
class DescribedReader : public UnitReader {
public:
    DescribedReader(const Dialect& dialect, const CodeBook& book) : dialect_(dialect), book_(book) {}

    std::optional<Readings> read(std::uint8_t function, ByteView data) final;
    [[nodiscard]] std::vector<Point> points() const final { return points_; }
    /// Those of a unit that had every data code.
    [[nodiscard]] std::vector<Point> all_points() const;

protected:
    [[nodiscard]] virtual std::optional<Readings> identity(ByteView data) const;
    /// Whether live data may be read by the layout that has its length.
    [[nodiscard]] virtual bool length_tells(ByteView /*data*/) const { return true; }
    // These change values, and add no point.
    virtual void mend_live(Values& /*values*/) {}
    virtual void mend_settings(Values& /*values*/) {}

private:
    void describe(ByteView description);
    std::optional<Readings> live(ByteView data);
    std::optional<Readings> settings(ByteView data);
    [[nodiscard]] Values live_values(ByteView description, ByteView data) const;
    [[nodiscard]] std::vector<Point> points_for(ByteView description) const;

    const Dialect& dialect_;
    const CodeBook& book_;
    Bytes description_;
    bool described_ = false; ///< by the unit itself
    Bytes settings_description_;
    std::vector<Point> points_;
};

/// An identity with blanks in place of whatever follows a NUL in each field.
Bytes cut_at_nuls(ByteView identity);

} // namespace protocols::registering
