#include "mapping/registers/sunspec.hpp"

#include "mapping/core/text.hpp"
#include "mapping/registers/sunspec_status.hpp"

#include <fmt/format.h>

namespace mapping {
namespace {

using Reader = std::function<Value(const Device&)>;
using enum Encoding;

constexpr int limit_address = 40155;
enum LimitRegister : std::uint8_t { percent, window, timeout, ramp, enabled, limit_registers };

Decimal power_of_ten(int exponent) { return Decimal{1, -exponent}; }
Reader constant(const Value& value) {
    return [value](const Device&) { return value; };
}
Reader from(Point point) {
    return [point](const Device& device) { return device.value(point); };
}

/// The sum of those of `count` points, `stride` rows apart, that have a value.
Reader sum(Point first, int count, int stride) {
    return [=](const Device& device) {
        std::optional<Decimal> total;
        for (int i = 0; i < count; ++i) {
            const auto* sample = device.find(first.after(i * stride));
            if (const auto number = sample != nullptr ? number_in(sample->value) : std::nullopt) {
                total = total.value_or(Decimal{}) + *number;
            } else if (sample != nullptr && sample->seen) {
                return Value{};
            }
        }
        return value_of(total);
    };
}

Reader watt_hours(Point point, const Value& if_unknown) {
    return [=](const Device& device) {
        const auto kilowatt_hours = device.number(point);
        return kilowatt_hours ? Value{*kilowatt_hours * Decimal{1000}} : if_unknown;
    };
}

template <class Pick> Reader from_limit(Pick pick) {
    return [pick](const Device& device) { return device.limit() ? Value{Decimal{pick(*device.limit())}} : Value{}; };
}

/// Lays fields out one after another, as the model definitions list them.
class Builder {
public:
    Tag& add(std::string_view name, Encoding encoding, Reader read, std::string_view unit = "", int exponent = 0,
             int words = 0) {
        return block_.tags.emplace_back(Tag{.address = block_.tags.empty() ? sunspec_start : block_.end(),
                                            .name = prefix_ + std::string{name},
                                            .encoding = encoding,
                                            .words = encoding == string ? words : words_of(encoding),
                                            .scale = power_of_ten(exponent),
                                            .unit = unit,
                                            .withheld = withheld_,
                                            .read = std::move(read)});
    }
    void text(std::string_view name, int words, Reader read) { add(name, string, std::move(read), "", 0, words); }
    void factor(std::string_view name, int exponent) { add(name, int16, constant(Decimal{exponent})); }
    /// Fields, named in one string, that no supported inverter has.
    void absent(Encoding encoding, std::string_view names) {
        for (const auto name : split(names, ' ')) {
            add(name, encoding, constant({}));
        }
    }
    void model(int id, int length, Withheld body) {
        prefix_ = id == 0xFFFF ? "end." : fmt::format("{}.", id);
        withheld_ = Withheld::no;
        add("ID", uint16, constant(Decimal{id}));
        add("L", uint16, constant(Decimal{length}));
        withheld_ = body;
    }
    void set_prefix(std::string prefix) { prefix_ = std::move(prefix); }
    Block finish() { return std::move(block_); }

private:
    Block block_{.name = "sunspec"};
    std::string prefix_;
    Withheld withheld_ = Withheld::no;
};

void add_common(Builder& map) {
    map.model(1, 66, Withheld::no);
    map.text("Mn", 16, from("manufacturer"));
    map.text("Md", 16, from("model"));
    map.text("Opt", 8, from("protocol"));
    map.text("Vr", 8, from("firmware"));
    map.text("SN", 16, from("serial"));
    map.add("DA", uint16, [](const Device& device) { return Value{Decimal{device.unit()}}; });
    map.absent(int16, "Pad");
}

void add_inverter(Builder& map, const SunSpecShape& shape) {
    const int amperes = shape.power_exponent - 2;
    map.model(shape.three_phase ? 103 : 101, 50, Withheld::while_lost);
    map.add("A", uint16, sum("ac_current_l1", 3, 1), "A", amperes);
    map.add("AphA", uint16, from("ac_current_l1"), "A", amperes);
    map.add("AphB", uint16, from("ac_current_l2"), "A", amperes);
    map.add("AphC", uint16, from("ac_current_l3"), "A", amperes);
    map.factor("A_SF", amperes);
    map.add("PPVphAB", uint16, from("ac_voltage_l1_l2"), "V", -1);
    map.add("PPVphBC", uint16, from("ac_voltage_l2_l3"), "V", -1);
    map.add("PPVphCA", uint16, from("ac_voltage_l3_l1"), "V", -1);
    map.add("PhVphA", uint16, from("ac_voltage_l1"), "V", -1);
    map.add("PhVphB", uint16, from("ac_voltage_l2"), "V", -1);
    map.add("PhVphC", uint16, from("ac_voltage_l3"), "V", -1);
    map.factor("V_SF", -1);
    map.add("W", int16, from("ac_power"), "W", shape.power_exponent);
    map.factor("W_SF", shape.power_exponent);
    map.add("Hz", uint16, from("ac_frequency"), "Hz", -2);
    map.factor("Hz_SF", -2);
    map.absent(int16, "VA VA_SF VAr VAr_SF PF PF_SF");
    // No bit pattern means "unknown" to every client, so without a total there is no answer.
    map.add("WH", uint32, watt_hours("energy_total", {}), "Wh", shape.energy_exponent).withheld =
        Withheld::while_lost_or_unknown;
    map.factor("WH_SF", shape.energy_exponent);
    map.add("DCA", uint16, sum("pv1_current", PvInput::most, 3), "A", -2);
    map.factor("DCA_SF", -2);
    map.add("DCV", uint16, from("pv1_voltage"), "V", -1);
    map.factor("DCV_SF", -1);
    map.add("DCW", int16, from("dc_power"), "W", shape.power_exponent);
    map.factor("DCW_SF", shape.power_exponent);
    map.add("TmpCab", int16, from("temperature"), "°C", -1);
    map.absent(int16, "TmpSnk TmpTrns TmpOt");
    map.factor("Tmp_SF", -1);
    map.add("St", uint16, sunspec_state);
    map.add("StVnd", uint16, from("mode_code"));
    map.add("Evt1", uint32, sunspec_events);
    map.add("Evt2", uint32, constant(Decimal{}));
    map.add("EvtVnd1", uint32, sunspec_vendor_events);
    map.absent(uint32, "EvtVnd2 EvtVnd3 EvtVnd4");
}

void add_nameplate(Builder& map, const SunSpecShape& shape) {
    constexpr int photovoltaic = 4;
    map.model(120, 26, Withheld::no);
    map.add("DERTyp", uint16, constant(Decimal{photovoltaic}));
    map.add("WRtg", uint16, from("rated_power"), "W", shape.power_exponent);
    map.factor("WRtg_SF", shape.power_exponent);
    map.absent(uint16, "VARtg");
    map.absent(int16, "VARtg_SF VArRtgQ1 VArRtgQ2 VArRtgQ3 VArRtgQ4 VArRtg_SF");
    map.absent(uint16, "ARtg");
    map.absent(int16, "ARtg_SF PFRtgQ1 PFRtgQ2 PFRtgQ3 PFRtgQ4 PFRtg_SF");
    for (const std::string name : {"WHRtg", "AhrRtg", "MaxChaRte", "MaxDisChaRte"}) {
        map.absent(uint16, name);
        map.absent(int16, name + "_SF");
    }
    map.absent(int16, "Pad");
}

void add_controls(Builder& map) {
    const Reader zero = from_limit([](const LimitRequest&) { return 0; });
    map.model(123, 24, Withheld::no);
    map.absent(uint16, "Conn_WinTms Conn_RvrtTms Conn");
    map.add("WMaxLimPct", uint16, from_limit([](const LimitRequest& limit) { return limit.percent; }), "%");
    map.add("WMaxLimPct_WinTms", uint16, zero, "s");
    map.add("WMaxLimPct_RvrtTms", uint16, from_limit([](const LimitRequest& limit) { return limit.timeout.count(); }),
            "s");
    map.add("WMaxLimPct_RmpTms", uint16, zero, "s");
    map.add("WMaxLim_Ena", uint16, from_limit([](const LimitRequest& limit) { return limit.enabled ? 1 : 0; }));
    map.absent(int16, "OutPFSet");
    map.absent(uint16, "OutPFSet_WinTms OutPFSet_RvrtTms OutPFSet_RmpTms OutPFSet_Ena");
    map.absent(int16, "VArWMaxPct VArMaxPct VArAvalPct");
    map.absent(uint16, "VArPct_WinTms VArPct_RvrtTms VArPct_RmpTms VArPct_Mod VArPct_Ena");
    map.add("WMaxLimPct_SF", int16, zero);
    map.absent(int16, "OutPFSet_SF VArPct_SF");
}

void add_inputs(Builder& map, int inputs) {
    map.model(160, 8 + 20 * inputs, Withheld::while_lost);
    map.factor("DCA_SF", -2);
    map.factor("DCV_SF", -1);
    map.factor("DCW_SF", 0);
    map.factor("DCWH_SF", 0);
    map.absent(uint32, "Evt");
    map.add("N", uint16, constant(Decimal{inputs}));
    map.absent(uint16, "TmsPer");
    for (int index = 0; index < inputs; ++index) {
        const PvInput input{index};
        map.set_prefix(fmt::format("160.module{}.", index + 1));
        map.add("ID", uint16, constant(Decimal{index + 1}));
        map.text("IDStr", 8, constant(fmt::format("PV{}", index + 1)));
        map.add("DCA", uint16, from(input.current), "A", -2);
        map.add("DCV", uint16, from(input.voltage), "V", -1);
        map.add("DCW", uint16, from(input.power), "W");
        // SunSpec's "not accumulated" is 0.
        map.add("DCWH", uint32,
                index < 3 ? watt_hours(Point{"pv1_energy_total"}.after(index), Decimal{}) : constant(Decimal{}), "Wh");
        map.absent(uint32, "Tms");
        map.absent(int16, "Tmp");
        map.absent(uint16, "DCSt");
        map.absent(uint32, "DCEvt");
    }
}

} // namespace

SunSpecShape SunSpecShape::of(const Device& device, Decimal plant_max_power) {
    if (!device.is_plant()) {
        return {.three_phase = device.has("ac_voltage_l3"), .pv_inputs = device.pv_inputs()};
    }
    int exponent = 0;
    while (plant_max_power.in_steps_of(power_of_ten(exponent)) > 0x7FFF) {
        ++exponent;
    }
    return {
        .three_phase = device.number("phases") != Decimal{1}, .power_exponent = exponent, .energy_exponent = exponent};
}

Block sunspec_block(const SunSpecShape& shape) {
    Builder map;
    map.text("SunS", 2, constant("SunS"));
    add_common(map);
    add_inverter(map, shape);
    add_nameplate(map, shape);
    add_controls(map);
    add_inputs(map, shape.pv_inputs);
    map.model(0xFFFF, 0, Withheld::no);
    return map.finish();
}

std::expected<LimitRequest, ModbusError> limit_after_write(const Device& device, int address,
                                                           std::span<const std::uint16_t> values) {
    auto request = device.limit();
    int index = address - limit_address;
    if (!request || index < 0 || index + std::ssize(values) > limit_registers) {
        return std::unexpected(ModbusError::illegal_address);
    }
    for (const std::uint16_t value : values) {
        if ((index == percent && value > 100) || (index == enabled && value > 1)) {
            return std::unexpected(ModbusError::illegal_value);
        }
        if (index == percent) {
            request->percent = Decimal{value};
        } else if (index == timeout) {
            request->timeout = std::chrono::seconds{value};
        } else if (index == enabled) {
            request->enabled = value == 1;
        }
        ++index;
    }
    return *request;
}

} // namespace mapping
