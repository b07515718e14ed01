#include "protocols/profile/chain.hpp"

#include "mapping/core/text.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace protocols::profile {
namespace {

constexpr int common_model = 1;
constexpr int end_mark = 0xFFFF;
constexpr int header_size = 2;
constexpr int most_models = 100;

const Map* model_with(const Profile& profile, int id) {
    const auto found =
        std::ranges::find_if(profile.models, [id](const Map& model) { return std::ranges::count(model.ids, id) != 0; });
    return found == profile.models.end() ? nullptr : &*found;
}

std::optional<int> first_header(Lookup& lookup) {
    Lookup own{lookup.registers};
    for (const Range& mark : chain_marks) {
        if (own.bytes(mark) == bytes_of("SunS")) {
            return mark.end();
        }
    }
    if (own.missing) {
        lookup.bytes(*own.missing);
    }
    return std::nullopt;
}

/// Another master reads only the models that it needs. Such a read is known by an ID with its model's usual length.
std::optional<int> overheard_header(const Profile& profile, const Registers& registers, int after) {
    Lookup lookup{registers};
    for (auto start = registers.next_run(after); start; start = registers.next_run(*start)) {
        const Map* model = model_with(profile, lookup.word(*start).value_or(0));
        if (model != nullptr && lookup.word(*start + 1) == model->length) {
            return start;
        }
    }
    return std::nullopt;
}

void place_model(const Map& model, int address, int length, Lookup& lookup, Part& part, Layout& layout) {
    const int end = address + header_size + length;
    const std::size_t before = part.fields.size();
    if (model.module_length == 0) {
        place(model, {address}, lookup, part, layout);
    }
    for (int index = 0; model.module_length > 0 && index < mapping::PvInput::most; ++index) {
        place(model, {address, model.module_start + index * model.module_length}, lookup, part, layout);
    }
    // Some makers cut a model short.
    const auto beyond = std::ranges::remove_if(part.fields.begin() + static_cast<int>(before), part.fields.end(),
                                               [end](const Placed& field) {
                                                   const auto span = field.span;
                                                   return span && span->end() > end;
                                               });
    part.fields.erase(beyond.begin(), beyond.end());
    if (model.limit && part.limit == &*model.limit && length < model.length) {
        part.limit = nullptr;
    }
}

/// What two makers do against the specification.
void allow_for_maker(Layout& layout, Lookup& lookup) {
    const std::string maker = mapping::lower(mapping::text_of(layout.parts.front().value("manufacturer", lookup)));
    layout.set_sign(maker.starts_with("solaredge"));
    for (Part& part : layout.parts) {
        for (Placed& field : part.fields) {
            field.magnitude = maker.starts_with("kostal");
        }
    }
}

} // namespace

Layout walk_chain(const Profile& profile, Lookup& lookup) {
    Layout layout;
    std::optional<int> address = first_header(lookup);
    const bool marked = address.has_value();
    if (!marked && lookup.missing) {
        address = overheard_header(profile, lookup.registers, -1);
    }
    std::vector<std::string> ids;
    for (int count = 0; address && count < most_models; ++count) {
        const Range header{Table::holding, *address, header_size};
        const int misses = lookup.misses;
        const auto bytes = lookup.bytes(header);
        if (lookup.misses != misses) {
            address = overheard_header(profile, lookup.registers, *address);
            continue;
        }
        // A chain without an end mark ends in a refusal, or in zeros.
        const int id = bytes ? *lookup.word(*address) : end_mark;
        if (id == end_mark || id == 0) {
            break;
        }
        const int length = *lookup.word(*address + 1);
        if (id == common_model || layout.parts.empty()) {
            layout.parts.emplace_back();
        }
        if (const Map* model = model_with(profile, id)) {
            place_model(*model, *address, length, lookup, layout.parts.back(), layout);
            layout.parts.back().headers.emplace_back(header, *bytes);
        }
        ids.push_back(std::to_string(id));
        *address += header_size + length;
    }
    if (!layout.parts.empty()) {
        allow_for_maker(layout, lookup);
    }
    if (!lookup.missing) {
        std::erase_if(layout.parts, [](const Part& part) { return !part.kind; });
        if (layout.parts.empty()) {
            layout.misfit =
                marked ? fmt::format("none of its models ({}) is an inverter's or a meter's", mapping::join(ids, ", "))
                       : "it has no \"SunS\" at holding register 40000, 50000 or 0";
        }
    }
    return layout;
}

} // namespace protocols::profile
