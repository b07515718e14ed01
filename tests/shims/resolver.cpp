// Preloaded into the gateway in place of a name server.
//   broker.test  is 127.0.0.1 once the file named by TEST_RESOLVER_UP exists; until then it fails after two seconds
//   slow.test    is 127.0.0.1 after seven seconds
//   both.test    is 127.0.0.1 and ::1
#include <cstdlib>
#include <cstring>
#include <dlfcn.h>
#include <netdb.h>
#include <unistd.h>

extern "C" int getaddrinfo(const char* name, const char* service, const addrinfo* hints, addrinfo** result) {
    const auto real = reinterpret_cast<decltype(&getaddrinfo)>(dlsym(RTLD_NEXT, "getaddrinfo"));
    const auto is = [name](const char* other) { return name != nullptr && std::strcmp(name, other) == 0; };
    if (is("both.test")) {
        // With no name, the C library gives both loopback addresses.
        return real(nullptr, service != nullptr ? service : "0", hints, result);
    }
    if (is("slow.test")) {
        sleep(7);
        return real("127.0.0.1", service, hints, result);
    }
    if (!is("broker.test")) {
        return real(name, service, hints, result);
    }
    const char* flag = std::getenv("TEST_RESOLVER_UP");
    if (flag != nullptr && access(flag, F_OK) == 0) {
        return real("127.0.0.1", service, hints, result);
    }
    sleep(2);
    return EAI_AGAIN;
}
