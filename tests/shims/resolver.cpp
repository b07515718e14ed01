// Preloaded into the gateway in place of a name server. "broker.test" is loopback once the file named by
// TEST_RESOLVER_UP exists; until then a lookup takes two seconds and fails.
#include <cstdlib>
#include <cstring>
#include <dlfcn.h>
#include <netdb.h>
#include <unistd.h>

extern "C" int getaddrinfo(const char* name, const char* service, const addrinfo* hints, addrinfo** result) {
    const auto real = reinterpret_cast<decltype(&getaddrinfo)>(dlsym(RTLD_NEXT, "getaddrinfo"));
    if (name == nullptr || std::strcmp(name, "broker.test") != 0) {
        return real(name, service, hints, result);
    }
    const char* flag = std::getenv("TEST_RESOLVER_UP");
    if (flag != nullptr && access(flag, F_OK) == 0) {
        return real("127.0.0.1", service, hints, result);
    }
    sleep(2);
    return EAI_AGAIN;
}
