/*
 * Preloaded into a node by the power-cut tests. Before each fsync or fdatasync it names the file to the test, over the
 * socket in FLEXCACHE_SYNC_SOCKET if that exists, and waits until the test has noted what the call will make durable.
 */
#define _GNU_SOURCE
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/un.h>
#include <unistd.h>

static void report(int file) {
    const char *path = getenv("FLEXCACHE_SYNC_SOCKET");
    if (path == NULL || access(path, F_OK) != 0) {
        return;
    }
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    snprintf(address.sun_path, sizeof address.sun_path, "%s", path);
    int test = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    char answer;
    if (connect(test, (struct sockaddr *)&address, sizeof address) != 0
        || dprintf(test, "/proc/%d/fd/%d", getpid(), file) < 0 || shutdown(test, SHUT_WR) != 0
        || read(test, &answer, 1) != 1) {
        _exit(99);
    }
    close(test);
}

int fsync(int file) {
    report(file);
    return (int)syscall(SYS_fsync, file);
}

int fdatasync(int file) {
    report(file);
    return (int)syscall(SYS_fdatasync, file);
}
