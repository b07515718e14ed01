#include "gateway/cli/visit.hpp"
#include "mapping/documents/payloads.hpp"
#include "mapping/documents/table.hpp"

namespace gateway::cli {
namespace {

using mapping::Group;
/// Each query's name and raw answer, which is unknown if none came.
using Answers = std::vector<std::pair<std::string, mapping::Value>>;

Answers ask_queries(Visit& visit, const std::string& serial) {
    Answers answers;
    for (const auto& spec : visit.protocol().commands) {
        if (spec.access == protocols::Access::query && spec.argument.type == protocols::Argument::Type::none) {
            const auto outcome = visit.execute({.spec = &spec, .serial = serial}).outcome;
            answers.emplace_back(spec.name, outcome.succeeded() ? mapping::Value{outcome.detail} : mapping::Value{});
        }
    }
    return answers;
}

std::string as_text(const mapping::Device& device, std::span<const Group> groups, bool all, const Answers& answers) {
    constexpr std::array<mapping::Point, 5> headline{"serial", "manufacturer", "model", "protocol", "bus_address"};
    mapping::Table table;
    for (const Group group : groups) {
        for (const auto& sample : device.samples()) {
            const bool prominent =
                sample.point.info().rank != mapping::Rank::extra || std::ranges::count(headline, sample.point) != 0;
            const bool worth_a_row =
                is_known(sample.value) || sample.point.is_counter() || sample.point == mapping::Point{"ac_power"};
            if (sample.point.group() == group && (all || prominent) && worth_a_row) {
                table.push_back({std::string{sample.point.name()}, with_unit(sample.point, sample.value)});
            }
        }
    }
    for (const auto& [name, answer] : answers) {
        table.push_back({name, mapping::is_known(answer) ? mapping::text_of(answer) : "no answer"});
    }
    return mapping::as_columns(table);
}

} // namespace

int read(const Arguments& arguments) {
    Visit visit{arguments};
    visit.search([&](const protocols::Progress& progress) {
        return progress.live_read && (arguments.all ? progress.swept && progress.all_read : progress.searched);
    });
    constexpr std::array every_group{Group::info, Group::live, Group::settings, Group::logs};
    const auto groups = std::span{every_group}.first(arguments.all ? every_group.size() : 2);
    mapping::JsonWriter json;
    json.array();
    std::string text;
    for (const auto& [serial, found] : visit.devices()) {
        const Answers answers = arguments.all ? ask_queries(visit, serial) : Answers{};
        text += (text.empty() ? "" : "\n") + as_text(found.device, groups, arguments.all, answers);
        json.object();
        for (const Group group : groups) {
            add_points(json, found.device, group);
        }
        for (const auto& [name, answer] : answers) {
            json.add(name, answer);
        }
        json.end();
    }
    print(arguments.json ? json.finish() + "\n" : text);
    if (!visit.view().progress.swept && !visit.view().overhearing) {
        fmt::print(stderr, "These answered first. If the bus has more, scan or read --all finds them.\n");
    }
    return 0;
}

} // namespace gateway::cli
