#include "gateway/cli/commands.hpp"
#include "gateway/config/profile.hpp"
#include "mapping/documents/json_writer.hpp"
#include "mapping/documents/table.hpp"
#include "protocols/profile/profile.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace gateway::cli {

int profiles(const Arguments& arguments) {
    if (arguments.words.size() > 1) {
        throw UsageError("name one profile, or none to list them");
    }
    if (!arguments.words.empty()) {
        print(profile_text(flag_value("the profile", arguments.words.front())));
        return 0;
    }
    auto all = profile_catalogue();
    std::ranges::sort(all, {}, [](const ProfilePointer& profile) { return profile->name; });
    mapping::Table table{{"Profile", "Kind", "Factory line", "Address", "Devices"}};
    mapping::JsonWriter json;
    json.array();
    for (const ProfilePointer& profile : all) {
        const std::string kind{profile->map.kind ? name_of(*profile->map.kind) : "any"};
        const std::string line = fmt::format("{} {}", profile->line.baud, profile->line.bits());
        table.push_back({profile->name, kind, line, std::to_string(profile->address), profile->description});
        json.object().add("name", profile->name).add("kind", kind).add("line", line).add("address", profile->address);
        json.add("description", profile->description).end();
    }
    print(arguments.json ? json.finish() + "\n" : mapping::as_columns(table));
    return 0;
}

} // namespace gateway::cli
