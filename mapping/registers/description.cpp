#include "mapping/registers/description.hpp"

#include "mapping/core/text.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace mapping {
namespace {

using Meaning = std::pair<std::string_view, std::string_view>;

/// By the last part of a name.
constexpr auto meanings = std::to_array<Meaning>({
    {"heartbeat", "Seconds since the gateway started"},
    {"plant_unit", "The plant's unit id"},
    {"directory_entries", "Devices in the directory"},
    {"directory_end", "End of the directory"},
    {"version", "pvgate's version"},
    {"unit", "A device's unit id"},
    {"kind", "0 inverter, 1 meter"},
    {"SunS", "SunSpec's marker"},
    {"ID", "Number of the model or input"},
    {"IDStr", "Name of the input"},
    {"L", "Length of the model"},
    {"Mn", "Manufacturer"},
    {"Md", "Model"},
    {"Opt", "Options"},
    {"Vr", "Firmware"},
    {"SN", "Serial number"},
    {"DA", "Unit id"},
    {"Pad", "Padding"},
    {"A", "AC current"},
    {"PhV", "AC voltage"},
    {"PPV", "AC voltage between phases"},
    {"V", "AC voltage"},
    {"W", "AC power"},
    {"Hz", "AC frequency"},
    {"VA", "Apparent power"},
    {"VAr", "Reactive power"},
    {"VAR", "Reactive power"},
    {"PF", "Power factor"},
    {"WH", "Energy total"},
    {"DCA", "DC current"},
    {"DCV", "DC voltage"},
    {"DCW", "DC power"},
    {"DCWH", "DC energy total"},
    {"DCSt", "State of the input"},
    {"Tmp", "Temperature"},
    {"TmpCab", "Temperature in the cabinet"},
    {"TmpSnk", "Temperature of the heat sink"},
    {"TmpOt", "Another temperature"},
    {"St", "State: 1 off, 2 sleeping, 3 starting, 4 producing, 5 throttled, 7 fault, 8 standby"},
    {"StVnd", "The vendor's mode code"},
    {"Evt", "Events, as bits"},
    {"Evt1", "Faults, as SunSpec's bits"},
    {"Evt2", "Reserved for events"},
    {"EvtVnd1", "Faults, as the vendor's bits"},
    {"EvtVnd2", "More of the vendor's events"},
    {"EvtVnd3", "More of the vendor's events"},
    {"EvtVnd4", "More of the vendor's events"},
    {"DERTyp", "Kind of generator: 4 for PV"},
    {"WRtg", "Rated power"},
    {"VARtg", "Rated apparent power"},
    {"ARtg", "Rated current"},
    {"Conn", "Connected to the grid"},
    {"WMaxLimPct", "Power limit"},
    {"WMaxLimPct_WinTms", "Delay of the power limit"},
    {"WMaxLimPct_RvrtTms", "Time-out of the power limit"},
    {"WMaxLimPct_RmpTms", "Ramp time of the power limit"},
    {"WMaxLim_Ena", "1 while the power limit applies"},
    {"OutPFSet", "Fixed power factor"},
    {"OutPFSet_Ena", "1 while a fixed power factor applies"},
    {"VArPct_Ena", "1 while a fixed reactive power applies"},
    {"N", "Number of inputs"},
    {"TotWh", "Energy"},
    {"TotWhExp", "Energy exported"},
    {"TotWhImp", "Energy imported"},
});

std::string described(Point point) {
    std::string text = point.title();
    const auto words = point.kind() == Kind::choice ? choices_of(point) : std::span<const std::string_view>{};
    for (std::size_t number = 0; number < words.size(); ++number) {
        text += fmt::format("{} {} {}", number == 0 ? ":" : ",", number, words[number]);
    }
    return text;
}

std::string described(std::string_view name) {
    if (const auto point = Point::find(name)) {
        return described(*point);
    }
    if (const auto* known = std::ranges::find(meanings, name, &Meaning::first); known != meanings.end()) {
        return std::string{known->second};
    }
    if (name.ends_with("_SF")) {
        return fmt::format("Power of ten for {}", name.substr(0, name.size() - 3));
    }
    if (const auto quadrant = name.find("RtgQ"); quadrant != std::string_view::npos) {
        return fmt::format("Rated {} in quadrant {}", name.starts_with("PF") ? "power factor" : "reactive power",
                           name.back());
    }
    if (name.starts_with("TotVA")) {
        return "Not counted";
    }
    const auto at = lower(name).rfind("ph");
    const std::string whole = at == std::string::npos ? "" : described(name.substr(0, at));
    return whole.empty() ? "" : fmt::format("{}, phase {}", whole, name.substr(at + 2));
}

} // namespace

std::string description_of(const Tag& tag) {
    const std::string_view name = tag.name;
    if (tag.absent) {
        return "Not implemented";
    }
    return described(name.substr(name.starts_with("entry") ? name.find('_') + 1 : name.rfind('.') + 1));
}

} // namespace mapping
