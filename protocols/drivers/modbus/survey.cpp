#include "protocols/drivers/modbus/survey.hpp"

#include "mapping/core/text.hpp"
#include "protocols/profile/chain.hpp"
#include "protocols/profile/overheard.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace protocols::modbus {
namespace {

using namespace profile;

/// Where Carlo Gavazzi and Chint keep a model code, and what a SolaX asks its meter first.
constexpr Range common_hail{Table::holding, 0x000B, 1};

void add_once(std::vector<Range>& ranges, const Range& range) {
    if (std::ranges::count(ranges, range) == 0) {
        ranges.push_back(range);
    }
}

const Cell* cell_of(std::span<const Field> fields, Point point) {
    const auto found = std::ranges::find(fields, point, &Field::point);
    const bool read = found != fields.end() && !found->sources.empty() && !is_known(found->sources.front().constant);
    return read ? &found->sources.front().cell : nullptr;
}

bool shows_a_grid(const Readings& readings) {
    const auto volts = number_in(readings, "ac_voltage_l1");
    const auto hertz = number_in(readings, "ac_frequency");
    return volts >= Decimal{80} && volts <= Decimal{600} && hertz >= Decimal{45} && hertz <= Decimal{65};
}

} // namespace

std::vector<Range> hails_of(const Profile& profile) {
    if (!profile.models.empty()) {
        return {chain_marks.begin(), chain_marks.end()};
    }
    std::vector<Range> hails;
    const auto add = [&](std::span<const Field> fields, Point point) {
        if (const Cell* cell = cell_of(fields, point)) {
            add_once(hails, cell->range);
        }
    };
    add(profile.map.fields, "ac_power");
    for (const Variant& variant : profile.map.variants) {
        add(variant.fields, "ac_power");
    }
    add(profile.map.fields, "ac_voltage_l1");
    for (const Field& field : profile.map.fields) {
        if (hails.empty()) {
            add(profile.map.fields, field.point);
        }
    }
    return hails;
}

std::vector<Range> hails_of(const Profiles& profiles) {
    std::vector<Range> hails{common_hail};
    for (const auto& profile : profiles) {
        const Registers none;
        Lookup lookup{none};
        // Meters answer the first. Some inverters keep silent for registers that they lack.
        if (profile->recognise && profile->map.kind != mapping::DeviceKind::meter &&
            !holds(*profile->recognise, {}, lookup)) {
            add_once(hails, *lookup.missing);
        }
    }
    return hails;
}

std::vector<Range> spans_of(const Part& part) {
    std::vector<Range> spans;
    for (const Placed& field : part.fields) {
        if (field.polled()) {
            spans.push_back(*field.span);
        }
    }
    for (const auto& [header, bytes] : part.headers) {
        const auto in_model = [base = header.start](const Placed& field) {
            return field.origin.base == base && field.polled();
        };
        if (std::ranges::any_of(part.fields, in_model)) {
            spans.push_back(header);
        }
    }
    return spans;
}

Survey::Survey(const ListedDevice& listed, const DeviceList& list) : listed_(listed), list_(&list) {
    if (listed.profile) {
        adopt(listed.profile);
    }
    next_ = advance();
}

void Survey::take(const Frame* reply) {
    Registers& known = second_look_ ? *second_look_ : registers;
    const bool answered = reply != nullptr && known.take(*next_, *reply);
    Reads* reads = open_reads();
    if (reads != nullptr && answered) {
        reads->answered();
    } else if (reads != nullptr) {
        reads->refused();
        for (const Range& span : reads->lacking()) {
            registers.refuse(span);
        }
    } else if (!answered) {
        known.refuse(*next_);
    }
    next_ = advance();
}

Reads* Survey::open_reads() {
    if (facts_.next()) {
        return &facts_;
    }
    const auto found = std::ranges::find_if(devices, [](const Device& one) { return one.reads.next().has_value(); });
    return found == devices.end() ? nullptr : &found->reads;
}

std::optional<Range> Survey::advance() {
    if (const auto wanted = profile_ ? std::nullopt : recognise(); !profile_) {
        return wanted ? wanted : list_candidates();
    }
    if (const auto wanted = devices.empty() && !facts_.next() ? lay_out() : std::nullopt) {
        return wanted;
    }
    if (const Reads* reads = open_reads()) {
        return reads->next();
    }
    return devices.empty() ? std::nullopt : judge();
}

std::optional<Range> Survey::recognise() {
    Lookup lookup{registers};
    const Profiles fitting = profile::recognise(list_->candidates(), lookup);
    for (const auto& one : fitting) {
        if (profile_) {
            candidates_.push_back(one->name);
        } else {
            adopt(one);
        }
    }
    return lookup.missing;
}

/// A grid's frequency in the right place is too little to go by, but worth a person's try.
std::optional<Range> Survey::list_candidates() {
    Lookup lookup{registers};
    candidates_.clear();
    for (const auto& one : list_->candidates()) {
        const Cell* cell = cell_of(one->map.fields, "ac_frequency");
        const auto hertz = cell != nullptr ? mapping::number_in(value_in(*cell, {}, lookup)) : std::nullopt;
        if (hertz >= Decimal{45} && hertz <= Decimal{65}) {
            candidates_.push_back(one->name);
        }
    }
    obstacle_ =
        fmt::format("a Modbus device answers at address {}, but is none that pvgate recognises; {}", listed_.address,
                    candidates_.empty() ? "write a profile for it, starting from one that \"pvgate profiles\" lists"
                                        : "the candidates are " + mapping::join(candidates_, ", ") +
                                              "; try one with --profile, and compare the values with its display");
    return lookup.missing;
}

void Survey::adopt(std::shared_ptr<const Profile> profile) {
    profile_ = std::move(profile);
    registers = {};
    std::vector<Range> spans;
    for (const Field& field : profile_->map.fields) {
        const Cell* cell = cell_of(profile_->map.fields, field.point);
        if (cell != nullptr && field.point.group() == mapping::Group::info && !field.sources.front().alone) {
            spans.push_back(cell->range);
        }
    }
    if (profile_->map.pv_inputs) {
        spans.push_back(profile_->map.pv_inputs->range);
    }
    facts_ = Reads{spans, *profile_};
}

std::optional<Range> Survey::lay_out() {
    Lookup lookup{registers};
    Layout layout = layout_of(*profile_, lookup);
    if (!lookup.missing && !layout.misfit.empty()) {
        obstacle_ = misfit_notice(listed_.address, *profile_, layout.misfit);
        return std::nullopt;
    }
    if (listed_.export_positive) {
        layout.set_sign(*listed_.export_positive);
    }
    std::vector<Device> found;
    found.reserve(layout.parts.size());
    for (const Part& part : layout.parts) {
        found.push_back({part, facts_of(part, lookup), Reads{spans_of(part), *profile_}});
    }
    if (!lookup.missing) {
        devices = std::move(found);
        warnings = std::move(layout.warnings);
    }
    return lookup.missing;
}

std::optional<Range> Survey::judge() {
    const Device& first = devices.front();
    const Judged judged = values_of(first.part, first.reads.working(), registers);
    const auto says_nothing = [](const mapping::Reading& reading) {
        return mapping::number_in(reading.value).value_or(Decimal{}) == Decimal{};
    };
    // A SunSpec device has said what it is. For any other, zeros are what unknown registers read.
    const bool sure = !profile_->models.empty();
    std::string why = first.reads.working().empty() ? "it refuses all the registers that hold them" : judged.misfit;
    if (why.empty() && !sure && std::ranges::all_of(judged.readings, says_nothing)) {
        why = judged.withheld.empty() ? "every one of them reads 0" : judged.withheld.begin()->second;
    }
    if (!why.empty()) {
        obstacle_ = misfit_notice(listed_.address, *profile_, why);
        return std::nullopt;
    }
    return sure || shows_a_grid(judged.readings) || !profile_->recognise ? std::nullopt : look_for_another(judged);
}

/// Values that are possible, but show no live grid, are believed unless the device turns out to be something else.
std::optional<Range> Survey::look_for_another(const Judged& judged) {
    Lookup lookup{second_look_ ? *second_look_ : second_look_.emplace()};
    if (holds(*profile_->recognise, {}, lookup) != false) {
        return lookup.missing;
    }
    const auto power_of = [](const Profile& one) {
        const Cell* cell = cell_of(one.map.fields, "ac_power");
        return cell != nullptr ? cell->range : Range{};
    };
    const Profiles fitting = profile::recognise(list_->candidates(), lookup);
    if (!fitting.empty() && (power_of(*fitting.front()) != power_of(*profile_) || !judged.withheld.empty())) {
        obstacle_ = misfit_notice(listed_.address, *profile_, "it looks like one for " + fitting.front()->name);
    }
    return lookup.missing;
}

} // namespace protocols::modbus
