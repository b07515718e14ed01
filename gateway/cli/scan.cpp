#include "gateway/cli/bus_entry.hpp"
#include "mapping/documents/payloads.hpp"

namespace gateway::cli {
namespace {

std::string configuration(const Visit& visit, const Arguments& arguments) {
    std::string text = "buses:\n" + bus_entry(visit, arguments) + "inverters:\n";
    for (const auto& [serial, found] : visit.devices()) {
        text += inverter_entry(found, serial);
    }
    return text;
}

std::string as_json(const Visit& visit) {
    mapping::JsonWriter json;
    json.object().add("port", visit.config().port.name).add("protocol", visit.protocol().name);
    if (const auto line = line_of(visit); visit.protocol().simulate_profile && line.baud) {
        const protocols::LineFormat format = line.format({});
        json.add("baud", format.baud).add("parity", protocols::parity_names.at(std::to_underlying(format.parity)));
        json.add("stop_bits", format.stop_bits);
    }
    for (const bool meters : {false, true}) {
        json.array(meters ? "meters" : "inverters");
        for (const auto& [serial, found] : visit.devices()) {
            if (is_meter(found) == meters) {
                add_points(json.object(), found.device, mapping::Group::info);
                for (const std::string key : {"profile", "candidates"}) {
                    if (!note_of(found, key).empty()) {
                        json.add(key, note_of(found, key));
                    }
                }
                json.end();
            }
        }
        json.end();
    }
    return json.finish() + "\n";
}

} // namespace

int scan(const Arguments& arguments) {
    Visit visit{arguments};
    visit.search([](const protocols::Progress& progress) { return progress.swept && progress.live_read; });
    print(arguments.json ? as_json(visit) : configuration(visit, arguments));
    return 0;
}

} // namespace gateway::cli
