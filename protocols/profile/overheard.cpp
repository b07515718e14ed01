#include "protocols/profile/overheard.hpp"

#include "protocols/wire/modbus_frame.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace protocols::profile {
namespace {

/// A fact belongs to the reply that holds its registers. One that needs none belongs to every reply with values.
bool came_with(const Placed& fact, const Range& read, bool has_values) {
    return std::ranges::any_of(*fact.sources, [&](const Source& source) {
        return is_known(source.constant) ? has_values : read.covers(range_of(source.cell, fact.origin));
    });
}

} // namespace

Profiles recognise(const Profiles& profiles, Lookup& lookup) {
    Profiles fitting;
    Lookup own{lookup.registers};
    for (const auto& profile : profiles) {
        if (profile->recognise && holds(*profile->recognise, {}, own) == true) {
            fitting.push_back(profile);
        }
    }
    if (fitting.empty() && own.missing) {
        lookup.bytes(*own.missing);
    }
    return fitting;
}

Overheard overhear(const Profile& profile, const Range& read, const Registers& registers,
                   std::optional<bool> export_positive) {
    Lookup lookup{registers};
    Layout layout = layout_of(profile, lookup);
    if (export_positive) {
        layout.set_sign(*export_positive);
    }
    Overheard heard{.misfit = layout.misfit};
    for (const Part& part : layout.parts) {
        Judged judged = is_not_ready(part, read, registers) ? Judged{} : values_of(part, {&read, 1}, registers);
        heard.misfit = heard.misfit.empty() ? judged.misfit : heard.misfit;
        const bool has_values = !judged.readings.empty();
        std::string serial;
        for (mapping::Reading& fact : facts_of(part, lookup).readings) {
            serial = fact.point == Point{"serial"} ? mapping::text_of(fact.value) : serial;
            if (came_with(*part.find(fact.point), read, has_values)) {
                judged.readings.push_back(std::move(fact));
            }
        }
        if (part.kind) {
            heard.devices.push_back({*part.kind, serial, std::move(judged)});
        } else {
            std::ranges::move(judged.readings, std::back_inserter(heard.facts));
        }
    }
    return heard.misfit.empty() ? heard : Overheard{.misfit = heard.misfit};
}

std::expected<Registers, std::string> play(const Sample& sample,
                                           const std::function<void(const Range&, const Registers&)>& heard) {
    Registers registers;
    std::optional<Frame> request;
    for (std::size_t number = 1; const Bytes& bytes : sample.frames) {
        const auto frames = frames_in(rtu::codec, bytes);
        if (frames.size() != 1 || rtu::codec.encode(frames.front()) != bytes) {
            return std::unexpected(fmt::format("frame {} is not one Modbus RTU frame with its checksum", number));
        }
        const Frame& frame = frames.front();
        const auto read = request && !rtu::codec.mismatch(*request, frame) ? range_of(*request) : std::nullopt;
        request = rtu::codec.is_request(frame) ? std::optional{frame} : std::nullopt;
        if (read && !request && is_refusal(frame)) {
            registers.refuse(*read);
        } else if (read && !request && registers.take(*read, frame) && heard) {
            heard(*read, registers);
        }
        ++number;
    }
    return registers;
}

std::string fault_in(const Profile& profile, const Sample& sample) {
    std::map<Point, Value> values;
    std::string doubt;
    const auto played = play(sample, [&](const Range& read, const Registers& registers) {
        Overheard heard = overhear(profile, read, registers);
        doubt = heard.misfit.empty() ? doubt : "; " + heard.misfit;
        for (const Overheard::Device& device : heard.devices) {
            std::ranges::copy(device.judged.readings, std::back_inserter(heard.facts));
            doubt = device.judged.withheld.empty() ? doubt : "; " + device.judged.withheld.begin()->second;
        }
        for (const auto& [point, value] : heard.facts) {
            values[point] = value;
        }
    });
    if (!played) {
        return played.error();
    }
    for (const auto& [point, value] : sample.values) {
        if (values[point] != value) {
            const auto shown = [named = point](const Value& one) {
                return is_known(one) ? with_unit(named, one) : "no value";
            };
            return fmt::format("the frames give {} for {}, and the sample says {}{}", shown(values[point]),
                               point.name(), shown(value), doubt);
        }
    }
    return "";
}

} // namespace protocols::profile
