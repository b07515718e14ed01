#include "mapping/registers/sunspec.hpp"

#include "mapping/core/text.hpp"
#include "mapping/registers/sunspec_meter.hpp"
#include "mapping/registers/sunspec_status.hpp"

#include <fmt/format.h>

namespace mapping {
namespace {

using namespace sunspec;
using enum Encoding;

constexpr int limit_address = 40155;
enum LimitRegister : std::uint8_t { percent, window, timeout, ramp, enabled, limit_registers };

/// For a mandatory name that a device may leave blank: its protocol's stands in.
Reader name_or_family(Point point, const std::string& suffix) {
    return [=](const Device& device) {
        const std::string name = device.text(point);
        return Value{trim(name).empty() ? device.text("protocol") + suffix : name};
    };
}

/// Summed over the phases like `A`, at 230 V.
Value rated_current(const Device& device) {
    const auto watts = device.number("rated_power");
    return value_of(watts ? Decimal::from_double(watts->to_double() / 230, 2) : std::nullopt);
}

/// Without control, the limit reads as one that is off.
template <class Pick> Reader from_limit(Pick pick) {
    return [pick](const Device& device) { return Value{Decimal{pick(device.limit().value_or(LimitRequest{}))}}; };
}

void add_common(Builder& map, DeviceKind kind) {
    map.model(1, 66);
    map.text("Mn", 16, name_or_family("manufacturer", ""));
    map.text("Md", 16, name_or_family("model", fmt::format(" {}", name_of(kind))));
    map.text("Opt", 8, from("protocol"));
    map.text("Vr", 8, from("firmware"));
    map.text("SN", 16, from("serial"));
    map.add("DA", uint16, [](const Device& device) { return Value{Decimal{device.unit()}}; });
    map.absent(int16, "Pad");
}

void add_inverter(Builder& map, const SunSpecShape& shape) {
    const int amperes = shape.power_exponent - 2;
    map.model(shape.three_phase ? 103 : 101, 50, Body::live);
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
    map.add("WH", uint32, watt_hours("energy_total"), "Wh", shape.energy_exponent);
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
    map.model(120, 26);
    map.add("DERTyp", uint16, constant(Decimal{photovoltaic}));
    map.add("WRtg", uint16, from("rated_power"), "W", shape.power_exponent);
    map.factor("WRtg_SF", shape.power_exponent);
    // These are mandatory. They describe what a client can have of the device here: real power, and no other.
    map.add("VARtg", uint16, from("rated_power"), "VA", shape.power_exponent);
    map.factor("VARtg_SF", shape.power_exponent);
    for (int quadrant = 1; quadrant <= 4; ++quadrant) {
        map.add(fmt::format("VArRtgQ{}", quadrant), int16, constant(Decimal{}), "var");
    }
    map.factor("VArRtg_SF", 0);
    map.add("ARtg", uint16, rated_current, "A", shape.power_exponent - 2);
    map.factor("ARtg_SF", shape.power_exponent - 2);
    for (int quadrant = 1; quadrant <= 4; ++quadrant) {
        map.add(fmt::format("PFRtgQ{}", quadrant), int16, constant(Decimal{1}), "", -2);
    }
    map.factor("PFRtg_SF", -2);
    for (const std::string name : {"WHRtg", "AhrRtg", "MaxChaRte", "MaxDisChaRte"}) {
        map.absent(uint16, name);
        map.absent(int16, name + "_SF");
    }
    map.absent(int16, "Pad");
}

void add_controls(Builder& map) {
    const Reader zero = constant(Decimal{});
    map.model(123, 24);
    map.absent(uint16, "Conn_WinTms Conn_RvrtTms");
    map.add("Conn", uint16, sunspec_connection);
    map.add("WMaxLimPct", uint16, from_limit([](const LimitRequest& limit) { return limit.percent; }), "%");
    map.add("WMaxLimPct_WinTms", uint16, zero, "s");
    map.add("WMaxLimPct_RvrtTms", uint16, from_limit([](const LimitRequest& limit) { return limit.timeout.count(); }),
            "s");
    map.add("WMaxLimPct_RmpTms", uint16, zero, "s");
    map.add("WMaxLim_Ena", uint16, from_limit([](const LimitRequest& limit) { return limit.enabled ? 1 : 0; }));
    map.add("OutPFSet", int16, constant(Decimal{1}), "", -2);
    map.absent(uint16, "OutPFSet_WinTms OutPFSet_RvrtTms OutPFSet_RmpTms");
    map.add("OutPFSet_Ena", uint16, zero);
    map.absent(int16, "VArWMaxPct VArMaxPct VArAvalPct");
    map.absent(uint16, "VArPct_WinTms VArPct_RvrtTms VArPct_RmpTms VArPct_Mod");
    map.add("VArPct_Ena", uint16, zero);
    // Mandatory as it is, its absence is how Victron learns that there is no limiting.
    map.add("WMaxLimPct_SF", int16, [](const Device& device) { return device.limit() ? Value{Decimal{}} : Value{}; });
    map.factor("OutPFSet_SF", -2);
    map.absent(int16, "VArPct_SF");
}

struct Module {
    std::string name;
    Reader current = constant({});
    Reader voltage = constant({});
    Reader power = from("dc_power");
    Reader energy = constant(Decimal{});
};

std::vector<Module> modules_of(const SunSpecShape& shape) {
    std::vector<Module> modules;
    for (int index = 0; index < shape.pv_inputs; ++index) {
        const PvInput input{index};
        modules.push_back({fmt::format("PV{}", index + 1), from(input.current), from(input.voltage), from(input.power),
                           index < 3 ? watt_hours(Point{"pv1_energy_total"}.after(index)) : constant(Decimal{})});
    }
    // Victron's driver hangs on a model with no modules.
    return modules.empty() ? std::vector<Module>{{.name = "All PV"}} : modules;
}

void add_inputs(Builder& map, const SunSpecShape& shape) {
    const auto modules = modules_of(shape);
    map.model(160, 8 + 20 * static_cast<int>(modules.size()), Body::live);
    map.factor("DCA_SF", -2);
    map.factor("DCV_SF", -1);
    map.factor("DCW_SF", shape.power_exponent);
    map.factor("DCWH_SF", 0);
    map.absent(uint32, "Evt");
    map.add("N", uint16, constant(Decimal{std::ssize(modules)}));
    map.absent(uint16, "TmsPer");
    for (int number = 0; const Module& one : modules) {
        map.set_prefix(fmt::format("160.module{}.", ++number));
        map.add("ID", uint16, constant(Decimal{number}));
        map.text("IDStr", 8, constant(one.name));
        map.add("DCA", uint16, one.current, "A", -2);
        map.add("DCV", uint16, one.voltage, "V", -1);
        map.add("DCW", uint16, one.power, "W", shape.power_exponent);
        map.add("DCWH", uint32, one.energy, "Wh");
        map.absent(uint32, "Tms");
        map.absent(int16, "Tmp");
        map.absent(uint16, "DCSt");
        map.absent(uint32, "DCEvt");
    }
}

/// With the finest steps in which so many watts fit a signed register.
SunSpecShape scaled_for(Decimal watts, SunSpecShape shape) {
    while (watts.in_steps_of(power_of_ten(shape.power_exponent)) > 0x7FFF) {
        shape.energy_exponent = ++shape.power_exponent;
    }
    return shape;
}

} // namespace

SunSpecShape SunSpecShape::of(const Device& device, Decimal plant_max_power) {
    const auto phases = device.number("phases");
    if (device.is_plant()) {
        return scaled_for(plant_max_power, {.three_phase = phases != Decimal{1}});
    }
    switch (device.kind()) {
    case DeviceKind::inverter:
        return {.three_phase = device.has("ac_voltage_l3"), .pv_inputs = device.pv_inputs()};
    case DeviceKind::meter:
        return scaled_for(
            device.number("rated_power").value_or(Decimal{}),
            {.kind = device.kind(), .three_phase = phases ? phases != Decimal{1} : device.has("ac_voltage_l3")});
    }
    return {};
}

Block sunspec_block(const SunSpecShape& shape) {
    Builder map;
    map.text("SunS", 2, constant("SunS"));
    add_common(map, shape.kind);
    switch (shape.kind) {
    case DeviceKind::inverter:
        add_inverter(map, shape);
        add_nameplate(map, shape);
        add_controls(map);
        add_inputs(map, shape);
        break;
    case DeviceKind::meter:
        add_meter(map, shape);
        break;
    }
    map.model(0xFFFF, 0);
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
