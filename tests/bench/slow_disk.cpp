// Preloaded into the gateway, makes each flush take as long as on a worn SD card, and says so on stderr.
#include <cstdio>
#include <sys/syscall.h>
#include <unistd.h>

namespace {

int slowly(long call, int fd) {
    constexpr useconds_t delay = 500'000;
    std::fputs("slow flush\n", stderr);
    ::usleep(delay);
    return static_cast<int>(::syscall(call, fd));
}

} // namespace

extern "C" int fsync(int fd) { return slowly(SYS_fsync, fd); }
extern "C" int fdatasync(int fd) { return slowly(SYS_fdatasync, fd); }
