// The status page's files, which the build compiles in from gateway/http/page.
#pragma once

#include <span>
#include <string_view>

namespace gateway {

struct PageFile {
    std::string_view name;
    std::string_view content;
};
std::span<const PageFile> page_files();

} // namespace gateway
