#include "gateway/app/gateway.hpp"
#include "gateway/cli/commands.hpp"

#include <sys/resource.h>

namespace gateway::cli {
namespace {

/// Modbus clients up to their limit must never leave a replugged port without a descriptor.
void raise_descriptor_limit() {
    rlimit limit{};
    if (::getrlimit(RLIMIT_NOFILE, &limit) == 0) {
        limit.rlim_cur = std::max(limit.rlim_cur, std::min<rlim_t>(limit.rlim_max, 16384));
        ::setrlimit(RLIMIT_NOFILE, &limit);
    }
}

} // namespace

int run(const Arguments& arguments) {
    Config config = arguments.sources.load(Sources::Use::gateway);
    raise_descriptor_limit();
    Loop loop;
    loop.stop_on_signals();
    const Gateway gateway{loop, std::move(config), arguments.sources};
    loop.run();
    log::info("stopping");
    return 0;
}

} // namespace gateway::cli
