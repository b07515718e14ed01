#include "gateway/config/variables.hpp"

#include "gateway/config/error.hpp"
#include "gateway/config/text_file.hpp"
#include "gateway/system/service.hpp"
#include "mapping/core/text.hpp"

#include <unistd.h>

namespace gateway {
namespace {

/// By systemd's rules, for a value on one line. Nothing if it does not end there.
std::optional<std::string> unquoted_value(std::string_view text) {
    const char quote = text.starts_with('"') || text.starts_with('\'') ? text.front() : '\0';
    std::string value;
    for (std::size_t at = quote != '\0' ? 1 : 0; at < text.size(); ++at) {
        if (text[at] == quote) {
            return at + 1 == text.size() ? std::optional{value} : std::nullopt;
        }
        if (text[at] == '\\' && quote != '\'') {
            if (++at == text.size()) {
                return std::nullopt;
            }
            value += quote == '"' && !std::string_view{"\"\\`$"}.contains(text[at]) ? "\\" : "";
        }
        value += text[at];
    }
    return quote == '\0' ? std::optional{value} : std::nullopt;
}

} // namespace

Variables::Variables(std::filesystem::path configuration) {
    const std::string file = configuration.replace_extension(".env").string();
    if (configuration.stem() == ".env" || ::access(file.c_str(), R_OK) != 0) {
        return;
    }
    const std::string text = settings_text(read_file_and_warn(file), file);
    std::size_t number = 0;
    for (const std::string_view whole : mapping::split(text, '\n')) {
        ++number;
        const std::string_view line = mapping::trim(whole);
        if (line.empty() || line.starts_with('#') || line.starts_with(';')) {
            continue;
        }
        const auto equals = line.find('=');
        const auto name = mapping::trim(line.substr(0, equals));
        const auto value = unquoted_value(mapping::trim(line.substr(equals + 1)));
        // The line is not quoted, since it may hold a password.
        if (equals == std::string_view::npos || name.empty() || name.contains(' ') || !value) {
            throw UsageError(file, number, "write NAME=value or NAME='value' on one line, with no \"export\"");
        }
        filed_[std::string{name}] = *value;
    }
}

std::optional<std::string> Variables::find(const std::string& name) const {
    if (auto value = environment(name)) {
        return value;
    }
    const auto found = filed_.find(name);
    return found != filed_.end() && !found->second.empty() ? std::optional{found->second} : std::nullopt;
}

} // namespace gateway
